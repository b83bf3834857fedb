import type { PathTemplate } from "./path-template.js";

/** Whether `outer` captures something from every value that `inner` captures something from. */
export function covers(outer: PathTemplate, inner: PathTemplate): boolean {
  const extraSegments = inner.segments.length - outer.segments.length;
  if (extraSegments < 0) return false;
  if (outer.tail === "none" && (extraSegments > 0 || inner.tail !== "none")) return false;
  // An empty capture does not win, so `a/{key=**}` needs `inner` to guarantee a remainder.
  if (outer.tail === "value" && extraSegments === 0 && inner.tail !== "value") return false;

  const takesVerb = outer.tail === "ignored" || outer.tail === "captured";
  return outer.segments.every((segment, index) => {
    if (segment.kind === "wildcard") return true;
    const other = inner.segments[index];
    if (other?.kind !== "literal") return false;
    if (other.text === segment.text) return true;
    // `a/**` also takes `a:verb`.
    const isLast = index === outer.segments.length - 1;
    return takesVerb && isLast && other.text.startsWith(`${segment.text}:`);
  });
}
