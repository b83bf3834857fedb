import type { PathTemplate } from "./path-template.js";

/** Whether `outer` captures something from every value that `inner` captures something from. */
export function covers(outer: PathTemplate, inner: PathTemplate): boolean {
  const extraSegments = inner.segments.length - outer.segments.length;
  if (extraSegments < 0) return false;
  if (outer.tail === "none" && (extraSegments > 0 || inner.tail !== "none")) return false;
  // An empty capture does not win, so `a/{key=**}` needs `inner` to guarantee a remainder.
  if (outer.tail === "value" && extraSegments === 0 && inner.tail !== "value") return false;
  return outer.segments.every((_, index) => takesSegment(outer, inner, index));
}

/** Whether `outer` takes whatever `inner` has at that index. Past its end, it has no say. */
export function takesSegment(outer: PathTemplate, inner: PathTemplate, index: number): boolean {
  const segment = outer.segments[index];
  if (segment?.kind !== "literal") return true;
  const other = inner.segments[index];
  if (other?.kind !== "literal") return false;
  // `a/**` also takes `a:verb`.
  const takesVerb = outer.tail === "ignored" || outer.tail === "captured";
  const isLast = index === outer.segments.length - 1;
  return (
    other.text === segment.text ||
    (takesVerb && isLast && other.text.startsWith(`${segment.text}:`))
  );
}
