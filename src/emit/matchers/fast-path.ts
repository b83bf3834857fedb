import { encode } from "../../../templates/encode.js";
import type { Segment } from "../../rules/path-template/path-template.js";
import type { UrlVariable } from "../../rules/rule.js";
import { constant, functionHead, guard } from "../layout.js";
import { camelCase } from "../names.js";
import type { Scope } from "../scope.js";
import { comment, regExpText, templateLiteral } from "../syntax.js";
import { nounAt, slice } from "./walk.js";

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
    ...guard(
      ['typeof value !== "string"', `!${plainValue(segments)}.test(value)`],
      "||",
      `prefix + ${scope.use("encode")}(value)`,
    ),
    ...joinIds(segments, scope),
    "}",
  ]);
}

/** A RegExp literal. It takes linear time, since it is anchored and no ID can hold a slash. */
function plainValue(segments: Segment[]): string {
  const parts = segments.map((segment) =>
    segment.kind === "literal" ? regExpText(segment.text) : "[\\w.~-]+",
  );
  if (endsInOddId(segments)) return `/^${parts.slice(0, -1).join("\\/")}\\//`;
  return `/^${parts.join("\\/")}$/`;
}

/** Most calls to Firestore end in `databases/(default)`, so such an ID is encoded on its own. */
function endsInOddId(segments: Segment[]): boolean {
  return segments.at(-1)?.kind !== "literal" && resourceNoun(segments) === "database";
}

function joinIds(segments: Segment[], scope: Scope): string[] {
  const names = scope.names.child(["value", "prefix"]);
  const lines: string[] = [];
  const declare = (wanted: string, expression: string): string => {
    const name = names.claim(wanted);
    lines.push(...constant(name, [expression]));
    return name;
  };
  // A segment starts `offset` characters after the end of the last ID.
  let idEnd: string | undefined;
  let offset = 0;
  const pieces = segments.map((segment, index) => {
    if (segment.kind === "literal") {
      offset += segment.text.length + 1;
      return encode(segment.text);
    }
    const noun = nounAt(segments, index);
    const start = idEnd === undefined ? String(offset) : `${idEnd} + ${offset}`;
    if (index === segments.length - 1) {
      const id = endsInOddId(segments) ? `${scope.use("encodeId")}(${slice(start)})` : slice(start);
      return `\${${declare(`${noun}Id`, id)}}`;
    }
    idEnd = declare(`${noun}End`, `value.indexOf("/", ${start})`);
    offset = 1;
    return `\${${declare(`${noun}Id`, slice(start, idEnd))}}`;
  });
  return [...lines, `  return ${templateLiteral(`\${prefix}${pieces.join("%2F")}`)};`];
}

function resourceNoun(segments: Segment[]): string {
  const last = segments.at(-1);
  if (last?.kind === "literal") return camelCase(last.text, "segment");
  return nounAt(segments, segments.length - 1);
}
