export type Segment = { kind: "literal"; text: string } | { kind: "wildcard" };

/**
 * What a final `**` does:
 * - `none`: there is none, so the value ends with the last segment.
 * - `ignored`: `{key=a}/**` allows a remainder.
 * - `captured`: `{key=a/**}` allows a remainder, and adds it to the capture.
 * - `value`: `a/{key=**}` and `{key=**}` need a remainder, which is the whole capture.
 */
export type Tail = "none" | "ignored" | "captured" | "value";

/** A valid `path_template`. */
export interface PathTemplate {
  text: string;
  key: string;
  /** Every segment but a final `**`, inside the variable or outside it. */
  segments: Segment[];
  /** The variable holds `segments.slice(start, end)`. */
  capture: { start: number; end: number };
  tail: Tail;
}

/** `{key=**}`, which a parameter without a template stands for. */
export function wholeValueTemplate(key: string): PathTemplate {
  return { text: `{${key}=**}`, key, segments: [], capture: { start: 0, end: 0 }, tail: "value" };
}

export function takesWholeValue(template: PathTemplate): boolean {
  return template.tail === "value" && template.segments.length === 0;
}
