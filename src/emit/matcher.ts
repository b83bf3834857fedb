import { encode } from "../../templates/encode.js";
import type { Template } from "../template/template.js";
import { quote } from "../text.js";
import { camelCase, type Names, pascalCase } from "./names.js";
import type { Scope } from "./scope.js";
import { comment, fits } from "./syntax.js";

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

/** Writes the statements that move through `value` from left to right. */
class Walk {
  private readonly lines: string[] = [];
  private readonly names: Names;
  /** Conditions for no match that are not yet written. They share one `if`. */
  private failures = ["!value"];
  /** Literal text that is not yet compared. Neighbouring literals share one comparison. */
  private pending = "";
  /** The position is `offset` characters after the end of the last wildcard. */
  private wildcardEnd: string | undefined;
  private offset = 0;

  constructor(private readonly scope: Scope) {
    this.names = scope.names.child(["value"]);
  }

  literal(text: string): void {
    this.pending += text;
  }

  /** Gives the expression for the wildcard's encoded text. */
  readWildcard(noun: string): string {
    const name = this.names.claim(`${noun}Id`);
    this.wildcard(name, this.scope.use("readSegment"), `!${name}`, `${name}.end`);
    return `${name}.text`;
  }

  skipWildcard(noun: string): void {
    const name = this.names.claim(`${noun}End`);
    this.wildcard(name, this.scope.use("skipSegment"), `${name} < 0`, name);
  }

  expectEnd(): void {
    const start = this.position();
    const rest = start === "0" ? "value" : `value.slice(${start})`;
    this.failures.push(
      this.pending === "" ? `${start} < value.length` : `${rest} !== ${quote(this.pending)}`,
    );
  }

  expectRemainder(): void {
    this.comparePending();
    this.failures.push(`!${this.scope.use("isRemainder")}(value, ${this.position()})`);
  }

  rest(): string {
    this.comparePending();
    return `value.slice(${this.position()})`;
  }

  finish(result: string): string[] {
    this.writeFailures();
    return [...this.lines, `  return ${result};`];
  }

  private wildcard(name: string, helper: string, failure: string, end: string): void {
    this.comparePending();
    this.writeFailures();
    this.lines.push(`  const ${name} = ${helper}(value, ${this.position()});`);
    this.failures = [failure];
    this.wildcardEnd = end;
    this.offset = 0;
  }

  private comparePending(): void {
    if (this.pending === "") return;
    const start = this.position();
    this.offset += this.pending.length;
    // In V8 this is faster than startsWith, indexOf or comparing character codes.
    this.failures.push(`value.slice(${start}, ${this.position()}) !== ${quote(this.pending)}`);
    this.pending = "";
  }

  private writeFailures(): void {
    const test = `  if (${this.failures.join(" || ")})`;
    const short = `${test} return undefined;`;
    this.lines.push(...(fits(short) ? [short] : [`${test} {`, "    return undefined;", "  }"]));
  }

  private position(): string {
    if (this.wildcardEnd === undefined) return String(this.offset);
    return this.offset === 0 ? this.wildcardEnd : `${this.wildcardEnd} + ${this.offset}`;
  }
}

/** `projects/*\/{location}/builds/**` gives `matchLocationInProjectsBuildsPrefix`. */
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
    .replace(/(ss|x|ch|sh)es$/, "$1")
    .replace(/([^s])s$/, "$1");
}
