import { encode } from "../../templates/encode.js";
import type { Template } from "../path-template/template.js";
import { quote } from "../text.js";
import { camelCase, pascalCase } from "./names.js";
import type { Scope } from "./scope.js";
import { comment } from "./syntax.js";
import { Walk } from "./walk.js";

/** Adds the function that turns a matching value into `key=capture`, and gives its name. */
export function matcherFor(template: Template, scope: Scope): string {
  const { key, segments, capture, tail } = template;
  // By meaning, not text, so that `{a}` and `{a=*}/` share one.
  const identity = JSON.stringify([key, segments, capture, tail]);
  return scope.share(identity, matcherName(template), (name) => [
    comment(`path_template: ${template.text}`),
    `function ${name}(value${scope.typed("string | null | undefined")})${scope.typed("string | undefined")} {`,
    ...matcherBody(template, scope),
    "}",
  ]);
}

function matcherBody({ key, segments, capture, tail }: Template, scope: Scope): string[] {
  const walk = new Walk(scope);
  const prefix = `${encode(key)}=`;
  // Encoded text has no backtick, backslash or dollar sign, so it is safe in a template literal.
  let pair = prefix;
  for (const [index, segment] of segments.entries()) {
    const isCaptured = index >= capture.start && index < capture.end;
    if (index > 0) walk.literal("/");
    if (isCaptured && index > capture.start) pair += encode("/");
    if (segment.kind === "literal") {
      walk.literal(segment.text);
      if (isCaptured) pair += encode(segment.text);
      continue;
    }
    const previous = segments[index - 1];
    const noun = previous?.kind === "literal" ? singular(previous.text) : "segment";
    if (isCaptured) pair += `\${${walk.readWildcard(noun)}}`;
    else walk.skipWildcard(noun);
  }

  if (tail === "none") {
    walk.expectEnd();
  } else if (tail === "value") {
    walk.literal("/");
    return walk.finish(`${scope.use("pair")}(${quote(prefix)}, ${walk.rest()})`);
  } else {
    // A wildcard ends at a slash or at the end, so what follows it is always a remainder.
    if (segments.at(-1)?.kind === "literal") walk.expectRemainder();
    if (tail === "captured") pair += `\${${scope.use("encode")}(${walk.rest()})}`;
  }
  return walk.finish(pair.includes("${") ? `\`${pair}\`` : quote(pair));
}

// `projects/*/locations/{location}/builds/**` gives `matchLocationInProjectsBuildsPrefix`.
function matcherName({ key, segments, capture, tail }: Template): string {
  // The literal just before the variable mostly repeats the key.
  const outside = [
    ...segments.slice(0, Math.max(0, capture.start - 1)),
    ...segments.slice(capture.end),
  ]
    .flatMap((segment) => (segment.kind === "literal" ? [pascalCase(segment.text)] : []))
    .slice(0, 2)
    .join("");
  return `match${pascalCase(key)}${outside && `In${outside}`}${tail === "ignored" ? "Prefix" : ""}`;
}

function singular(collection: string): string {
  return camelCase(collection, "segment")
    .replace(/ies$/, "y")
    .replace(/lves$/, "lf")
    .replace(/(ss|x|tch|nch|sh)es$/, "$1")
    .replace(/([^s])s$/, "$1");
}
