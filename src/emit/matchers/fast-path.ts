import { encode } from "../../../templates/encode.js";
import type { Segment } from "../../rules/path-template/path-template.js";
import type { UrlVariable } from "../../rules/rule.js";
import { functionHead } from "../layout.js";
import { camelCase } from "../names.js";
import type { Scope } from "../scope.js";
import { comment, templateLiteral } from "../syntax.js";
import { nounAt, slice, Walk } from "./walk.js";

/**
 * Adds a function that does what `pathPair` does, but faster for a value that fits the pattern of a
 * URL variable and has plain IDs. Gives its name, or nothing if the pattern would gain nothing.
 */
export function fastPathFor({ pattern, segments }: UrlVariable, scope: Scope): string | undefined {
  // What `**` matches goes through encodeURIComponent anyway, and that call is most of the cost.
  if (segments === undefined) return undefined;
  if (segments.length < 2 || segments.every(({ kind }) => kind === "literal")) return undefined;
  const parameters = [
    `prefix${scope.typed("string")}`,
    `value${scope.typed("string | null | undefined")}`,
  ];
  return scope.share(`fast path ${pattern}`, `${resourceNoun(segments)}Pair`, (name) => [
    comment(`Sends any value; fastest for ${pattern}`),
    functionHead(name, parameters, scope.typed("string | undefined")),
    "  if (!value) return undefined;",
    ...fastPathBody(segments, scope),
    "}",
  ]);
}

function fastPathBody(segments: Segment[], scope: Scope): string[] {
  const walk = new Walk(scope, `prefix + ${scope.use("encode")}(value)`);
  const pieces: (string | { noun: string; expression: string })[] = [];
  for (const [index, segment] of segments.entries()) {
    const isLast = index === segments.length - 1;
    if (index > 0) walk.literal("/");
    const noun = nounAt(segments, index);
    const start = walk.position;
    if (segment.kind === "literal") {
      walk.literal(segment.text);
      if (isLast) walk.expectEnd();
      pieces.push(encode(segment.text));
    } else if (isLast) {
      // The rest of the value is sent whatever it holds, such as Firestore's `(default)`.
      pieces.push({ noun, expression: `${scope.use("encodeId")}(${slice(start)})` });
    } else {
      const end = walk.wildcard(noun, `${scope.use("plainEnd")}(value, ${start})`);
      pieces.push({ noun, expression: slice(start, end) });
    }
  }
  const encoded = pieces.map((piece) =>
    typeof piece === "string" ? piece : `\${${walk.declare(`${piece.noun}Id`, piece.expression)}}`,
  );
  return walk.finish(templateLiteral(`\${prefix}${encoded.join("%2F")}`));
}

function resourceNoun(segments: Segment[]): string {
  const last = segments.at(-1);
  if (last?.kind === "literal") return camelCase(last.text, "segment");
  return nounAt(segments, segments.length - 1);
}
