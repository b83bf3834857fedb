import { encode, UNRESERVED } from "./encode.js";

/** Matches `*` at `start`, and gives the index after it, or -1. */
export function skipSegment(value: string, start: number): number {
  const slash = value.indexOf("/", start);
  const end = slash < 0 ? value.length : slash;
  return end > start ? end : -1;
}

/** Matches `*` at `start`, and gives its encoded text and the index after it. */
export function readSegment(
  value: string,
  start: number,
): { text: string; end: number } | undefined {
  // Most IDs need no encoding, and one scan finds both that and their end.
  let end = start;
  for (; end < value.length; end++) {
    const code = value.charCodeAt(end);
    if (UNRESERVED[code] === 1) continue;
    if (code === 0x2f) break; // "/"
    end = skipSegment(value, end);
    return { text: encode(value.slice(start, end)), end };
  }
  return end > start ? { text: value.slice(start, end), end } : undefined;
}

/** Whether a final `/**` matches at `start`: nothing is left, or a `/` or `:` follows. */
export function isRemainder(value: string, start: number): boolean {
  return start === value.length || value[start] === "/" || value[start] === ":";
}
