import { encode, encodeId } from "./encode.js";

/** `pair("id=", "a b")` gives `id=a%20b`. An empty or unset value gives no pair. */
export function pair(prefix: string, value: string | null | undefined): string | undefined {
  return value ? prefix + encodeId(value) : undefined;
}

/** Adds a pair, unless its value is empty: `addPair("a=1", "&b=", "2")` gives `a=1&b=2`. */
export function addPair(
  header: string | undefined,
  prefix: string,
  value: string | null | undefined,
): string | undefined {
  if (!value) return header;
  return (header === undefined ? prefix.slice(1) : header + prefix) + encodeId(value);
}

/** `key=value` for a resource name, such as `a/b`. An empty value gives no pair. */
export function pathPair(prefix: string, value: string | null | undefined): string | undefined {
  return value ? prefix + encode(value) : undefined;
}

/** `key=value` for a number or boolean that is set. */
export function scalarPair(
  prefix: string,
  value: number | bigint | boolean | string | null | undefined,
): string | undefined {
  return value === undefined || value === null ? undefined : prefix + encode(String(value));
}

/** `key=value` with visible ASCII left unencoded, except `&`, which would begin another pair. */
export function verbatimPair(prefix: string, value: string | null | undefined): string | undefined {
  return value ? prefix + String(value).replace(/[^!-%'-~]+/g, encode) : undefined;
}

/** The pair to send for an unset field, if the message that has the field is set. */
export function defaultPair(text: string, parent: unknown): string | undefined {
  return parent === undefined || parent === null ? undefined : text;
}

/** Joins two parts of a header by `&`. Either may be absent. */
export function join(left: string | undefined, right: string | undefined): string | undefined {
  if (left === undefined) return right;
  return right === undefined ? left : `${left}&${right}`;
}
