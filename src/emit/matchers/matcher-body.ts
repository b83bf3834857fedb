import { encode } from "../../../templates/encode.js";
import type { PathTemplate } from "../../rules/path-template/path-template.js";
import { quote } from "../../support/escape.js";
import type { Scope } from "../scope.js";
import { templateLiteral } from "../syntax.js";
import { nounAt, slice, Walk } from "./walk.js";

/**
 * A matcher's second parameter, through which it serves templates that differ only after its last
 * wildcard: by a final `/**`, or by literals before one.
 */
export type Variation = "allowsRest" | "next";

/** Where the capture is in `value`, and how to put it together if its IDs are plain. */
interface Captured {
  start: string;
  end: string;
  pieces: string[];
  ids: string[];
}

/**
 * The code scans each ID once, and so learns both where it ends and that it needs no encoding. If
 * any ID does, the whole capture is encoded in one call, which beats a call for each of several
 * IDs. That comes close to a tuned RegExp, so more generated code would gain little.
 */
export function matcherBody(
  template: PathTemplate,
  variation: Variation | undefined,
  scope: Scope,
): string[] {
  const { key, segments, capture, tail } = template;
  const walk = new Walk(scope);
  const prefix = `${encode(key)}=`;
  const isExact = tail === "none" && variation === undefined;
  const { start, end, pieces, ids } = walkSegments(walk, template, isExact, scope);

  if (tail === "value") {
    walk.literal("/");
    return walk.finish(`${scope.use("pair")}(${quote(prefix)}, ${slice(walk.position)})`);
  }
  if (isExact) walk.expectEnd();
  else if (variation === "allowsRest")
    walk.reject(`(!allowsRest && ${walk.position} < value.length)`);
  else if (variation === "next") {
    walk.reject(`(next && !${scope.use("goesOnWith")}(value, ${walk.position}, next))`);
  } else if (segments.at(-1)?.kind === "literal") {
    // Not after a wildcard: it ends at a slash or at the end, so a remainder always follows.
    walk.reject(`!${scope.use("isRemainder")}(value, ${walk.position})`);
  }

  const encoded = (text: string): string => `\${${scope.use("encode")}(${text})}`;
  const rest = tail === "captured" ? encoded(slice(walk.position)) : "";
  const plainPair = templateLiteral(prefix + pieces.join(encode("/")) + rest);
  if (ids.length === 0) return walk.finish(plainPair);
  walk.returnIfAll(ids, plainPair);
  const runsToEnd = tail === "captured" || (isExact && capture.end === segments.length);
  return walk.finish(templateLiteral(prefix + encoded(slice(start, runsToEnd ? undefined : end))));
}

function walkSegments(
  walk: Walk,
  template: PathTemplate,
  isExact: boolean,
  scope: Scope,
): Captured {
  const { segments, capture } = template;
  const captured: Captured = { start: "0", end: "0", pieces: [], ids: [] };
  for (const [index, segment] of segments.entries()) {
    if (index > 0) walk.literal("/");
    const start = walk.position;
    const isCaptured = index >= capture.start && index < capture.end;
    if (segment.kind === "literal") {
      walk.literal(segment.text);
      if (isCaptured) captured.pieces.push(encode(segment.text));
    } else {
      const noun = nounAt(segments, index);
      const skipArguments = ["value", start];
      if (isCaptured) {
        const id = walk.declare(`${noun}Id`, `${scope.use("plainId")}(value, ${start})`);
        skipArguments.push(id);
        captured.ids.push(id);
        captured.pieces.push(`\${${id}}`);
      }
      const end = walk.wildcard(noun, `${scope.use("skipSegment")}(${skipArguments.join(", ")})`);
      // An index that must equal the length needs no other test.
      if (!isExact || index < segments.length - 1) walk.reject(`${end} < 0`);
    }
    if (index === capture.start) captured.start = start;
    if (isCaptured) captured.end = walk.position;
  }
  return captured;
}
