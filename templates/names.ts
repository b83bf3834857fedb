import { encode } from "./encode.js";

/**
 * Matches the names that fit a URL pattern and need no encoding but that of their slashes. An ID
 * may also be `(default)`. It takes linear time, since it is anchored and no ID holds a slash.
 */
export function plainNames(pattern: string): RegExp {
  const source = pattern.replace(/\*+/g, (stars) =>
    stars === "*" ? "(?:\\(default\\)|[\\w.~-]+)" : "[\\w.~/-]*",
  );
  return new RegExp(`^${source}$`);
}

/** The encoded ID between two indices of a name that `plainNames` has matched. */
export function idAt(name: string, start: number, end: number = name.length): string {
  return name.charCodeAt(start) === 0x28 ? "%28default%29" : name.slice(start, end); // "("
}

/** `key=value` for any value; fastest for a name in which only the slashes need encoding. */
export function namePair(prefix: string, value: string | null | undefined): string | undefined {
  if (!value) return undefined;
  const isPlain = typeof value === "string" && !NOT_PLAIN.test(value);
  return prefix + (isPlain ? encodeSlashes(value, 0) : encode(value));
}

export const NOT_PLAIN = /[^\w.~/-]/;

/** Encodes a name from `start` on, if only its slashes need that. `replaceAll` is slower. */
export function encodeSlashes(name: string, start: number): string {
  // `encode` keeps a long result from becoming a huge tree of parts.
  if (name.length > 4096) return encode(name.slice(start));
  let encoded = "";
  let at = start;
  for (let slash = name.indexOf("/", at); slash >= 0; slash = name.indexOf("/", at)) {
    encoded += `${name.slice(at, slash)}%2F`;
    at = slash + 1;
  }
  return encoded + name.slice(at);
}
