import { encode, encodeId } from "./encode.js";

/** `key=value` for a string that is not empty, and seldom needs encoding. */
export function pair(prefix: string, value: string | null | undefined): string | undefined {
  return value ? prefix + encodeId(value) : undefined;
}

/** Adds `&key=value`. With the `&` in the prefix, the header has one piece less to join. */
export function addPair(
  header: string | undefined,
  prefix: string,
  value: string | null | undefined,
): string | undefined {
  if (!value) return header;
  return (header === undefined ? prefix.slice(1) : header + prefix) + encodeId(value);
}

/** `key=value` for a string that is not empty, and usually has slashes to encode. */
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

/** `key=value` with visible ASCII as it is, but for `&`, which would begin another key. */
export function verbatimPair(prefix: string, value: string | null | undefined): string | undefined {
  return value ? prefix + String(value).replace(/[^!-%'-~]+/g, encode) : undefined;
}

/** The pair for an unset field, which counts only in a message that is set. */
export function defaultPair(text: string, parent: unknown): string | undefined {
  return parent === undefined || parent === null ? undefined : text;
}

export function join(left: string | undefined, right: string | undefined): string | undefined {
  if (left === undefined) return right;
  return right === undefined ? left : `${left}&${right}`;
}
