import { encode, skipUnreserved } from "./encode.js";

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
  const stop = skipUnreserved(value, start);
  if (stop === value.length || value[stop] === "/") {
    return stop > start ? { text: value.slice(start, stop), end: stop } : undefined;
  }
  const end = skipSegment(value, stop);
  return { text: encode(value.slice(start, end)), end };
}

/** Whether a final `/**` matches at `start`: nothing is left, or a `/` or `:` follows. */
export function isRemainder(value: string, start: number): boolean {
  return start === value.length || value[start] === "/" || value[start] === ":";
}
