import { isRemainder } from "../../../templates/segments.js";
import type { PathTemplate } from "../../rules/path-template/path-template.js";
import { quote } from "../../support/escape.js";

export interface Mismatch {
  index: number;
  expected: string;
}

/**
 * What a template captures. It does what the generated matcher does, but says where it stopped. A
 * property test compares the two.
 */
export function match({ segments, capture, tail }: PathTemplate, value: string): string | Mismatch {
  let index = 0;
  let start = 0;
  let end = 0;
  const stop = (expected: string): Mismatch => ({ index, expected });
  for (const [position, segment] of segments.entries()) {
    const wanted = segment.kind === "literal" ? segment.text : "*";
    if (position > 0) {
      if (value[index] !== "/") return stop(quote(`/${wanted}`));
      index++;
    }
    if (position === capture.start) start = index;
    if (segment.kind === "literal") {
      if (!value.startsWith(wanted, index)) return stop(quote(wanted));
      index += wanted.length;
    } else {
      if (index === value.length || value[index] === "/") return stop('an ID, for "*"');
      index = `${value}/`.indexOf("/", index);
    }
    if (position === capture.end - 1) end = index;
  }

  if (tail === "none") return index < value.length ? stop("the end") : value.slice(start, end);
  if (tail === "value") {
    if (segments.length === 0) return value;
    return value[index] === "/" ? value.slice(index + 1) : stop('"/**"');
  }
  if (!isRemainder(value, index)) return stop('"/", ":" or the end');
  return value.slice(start, tail === "captured" ? value.length : end);
}
