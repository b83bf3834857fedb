import { plainNames } from "../../../templates/names.js";
import type { Segment } from "../../rules/path-template/path-template.js";
import { upperFirst } from "../../support/casing.js";
import { quote } from "../../support/escape.js";
import { constant, functionHead, guard, topLevelConstant } from "../layout.js";
import { camelCase, singular } from "../names.js";
import type { Scope } from "../scope.js";
import { comment, templateLiteral } from "../syntax.js";
import { nounAt } from "./walk.js";

/** Segments that are `*` or need no escape in a RegExp or a header, and perhaps a final `**`. */
const suitable = /^([\w-]+|\*)(\/([\w-]+|\*))*\/([\w-]+|\*\*?)$/;

/** Each pattern that is tried in vain costs time, and after these few nothing would be gained. */
const maxPatterns = 6;

/**
 * The name of a function that sends a whole field, and is fastest for a value that fits one of these
 * URL patterns. Each pattern has a function, which passes any other value on to the next.
 */
export function fastPathFor(urlPatterns: string[], scope: Scope): string {
  const patterns: string[] = [];
  for (const pattern of urlPatterns) {
    if (patterns.length === maxPatterns) break;
    if (!suitable.test(pattern) || !pattern.includes("*")) continue;
    // A function that comes earlier would take all the names of this one.
    const example = pattern.replace("**", "*/*").replaceAll("*", "~");
    if (patterns.some((earlier) => plainNames(earlier).test(example))) continue;
    // The loop over the rest of a name serves the IDs just before it too.
    patterns.push(pattern.replace(/(\/\*)+\/\*\*$/, "/**"));
  }
  return chainOf(patterns, undefined, scope);
}

function chainOf(patterns: string[], previous: string | undefined, scope: Scope): string {
  const [pattern, ...others] = patterns;
  if (pattern === undefined) return scope.use("namePair");
  const noun = nounOf(pattern, previous);
  const parameters = [
    `prefix${scope.typed("string")}`,
    `value${scope.typed("string | null | undefined")}`,
  ];
  const names = scope.share(`names ${pattern}`, `${noun}Names`, (name) =>
    topLevelConstant(name, `/* @__PURE__ */ ${scope.use("plainNames")}`, quote(pattern)),
  );
  return scope.share(`fast path ${patterns.join(" ")}`, `${noun}Pair`, (name) => [
    comment(`Sends any value; fastest for ${pattern}`),
    functionHead(name, parameters, scope.typed("string | undefined")),
    ...guard(
      ['typeof value !== "string"', `!${names}.test(value)`],
      "||",
      `${chainOf(others, pattern, scope)}(prefix, value)`,
    ),
    ...joinIds(pattern, scope),
    "}",
  ]);
}

function joinIds(pattern: string, scope: Scope): string[] {
  const texts = pattern.split("/");
  const segments = texts.map(segmentOf);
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
  const pieces = texts.map((text, index) => {
    if (!text.includes("*")) {
      offset += text.length + 1;
      return text;
    }
    const start = idEnd === undefined ? String(offset) : `${idEnd} + ${offset}`;
    if (text === "**") {
      return `\${${declare("rest", `${scope.use("encodeSlashes")}(value, ${start})`)}}`;
    }
    const noun = nounAt(segments, index);
    const isLast = index === texts.length - 1;
    idEnd = isLast ? undefined : declare(`${noun}End`, `value.indexOf("/", ${start})`);
    offset = 1;
    const id = `${scope.use("idAt")}(value, ${start}${isLast ? "" : `, ${idEnd}`})`;
    return `\${${declare(`${noun}Id`, id)}}`;
  });
  return [...lines, `  return ${templateLiteral(`\${prefix}${pieces.join("%2F")}`)};`];
}

function segmentOf(text: string): Segment {
  return text.includes("*") ? { kind: "wildcard" } : { kind: "literal", text };
}

/** `secret` for `projects/1/secrets/2`, and `folderSecret` for the one in a folder that follows it. */
function nounOf(pattern: string, previous: string | undefined): string {
  const literalsOf = (text: string): string[] => text.match(/[\w-]+/g) ?? [];
  const literals = literalsOf(pattern);
  const last = camelCase(literals.pop() ?? "", "segment");
  const noun = pattern.endsWith("*") ? singular(last) : last;
  const novel = previous && literals.find((literal) => !literalsOf(previous).includes(literal));
  return novel ? singular(camelCase(novel, "other")) + upperFirst(noun) : noun;
}
