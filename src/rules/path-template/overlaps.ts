import { takesSegment } from "./covers.js";
import type { PathTemplate } from "./path-template.js";

/** Whether there is a value from which both templates capture something. */
export function overlaps(one: PathTemplate, other: PathTemplate): boolean {
  return (
    allowsLengthOf(one, other) &&
    allowsLengthOf(other, one) &&
    one.segments.every(
      (_, index) => takesSegment(one, other, index) || takesSegment(other, one, index),
    )
  );
}

/** `a/{key=**}` needs one segment more than it lists, and any final `**` allows more. */
function allowsLengthOf(template: PathTemplate, other: PathTemplate): boolean {
  const shortest = other.segments.length + (other.tail === "value" ? 1 : 0);
  return template.tail !== "none" || shortest <= template.segments.length;
}
