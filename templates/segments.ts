import { UNRESERVED } from "./encode.js";

/** The text from `start` to the next `/` if it needs no encoding (most IDs), or else `""`. */
export function plainId(value: string, start: number): string {
  let end = start;
  for (; end < value.length; end++) {
    const code = value.charCodeAt(end);
    if (UNRESERVED[code] === 1) continue;
    if (code === 0x2f) break; // "/"
    return "";
  }
  return value.slice(start, end);
}

/**
 * Matches the `*` of a path template at `start`. It returns the index after the segment, or -1 if
 * the segment is empty. `id` is the segment, if the caller has already read it.
 */
export function skipSegment(value: string, start: number, id?: string): number {
  if (id) return start + id.length;
  const slash = value.indexOf("/", start);
  const end = slash < 0 ? value.length : slash;
  return end > start ? end : -1;
}

/** Whether a final `/**` matches at `start`: nothing is left, or a `/` or `:` follows. */
export function isRemainder(value: string, start: number): boolean {
  return start === value.length || value[start] === "/" || value[start] === ":";
}

/** Whether literal segments such as `/tables`, and then a final `/**`, match at `start`. */
export function goesOnWith(value: string, start: number, literals: string): boolean {
  return value.startsWith(literals, start) && isRemainder(value, start + literals.length);
}
