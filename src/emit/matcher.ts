import { encode } from "../../templates/encode.js";
import type { Template } from "../path-template/template.js";
import type { Rule } from "../rule/rule.js";
import { quote } from "../text.js";
import { functionHead } from "./layout.js";
import { pascalCase } from "./names.js";
import type { Scope } from "./scope.js";
import { comment, templateLiteral } from "./syntax.js";
import { nounAt, slice, Walk } from "./walk.js";

/** A module's functions that turn a value that matches a template into `key=capture`. */
export class Matchers {
  private readonly templates: Map<string, Template>;

  constructor(
    rules: Rule[],
    private readonly scope: Scope,
  ) {
    const parameters = rules.flatMap(({ keys }) => keys).flatMap(({ candidates }) => candidates);
    const own = parameters.filter(({ urlVariable }) => urlVariable === undefined);
    this.templates = new Map(own.map(({ template }) => [identityOf(template), template]));
  }

  /** Adds the function for a template, and gives its name. */
  nameFor(template: Template): string {
    const { scope } = this;
    const twin = this.twinOf(template);
    const takesRest = twin?.tail === "ignored";
    const parameters = [`value${scope.typed("string | null | undefined")}`];
    if (takesRest) parameters.push("allowsRest = false");
    return scope.share(identityOf(template), matcherName(template), (name) => [
      comment(`path_template: ${template.text}`),
      functionHead(name, parameters, scope.typed("string | undefined")),
      // Engines inline so short a function, which makes an unset field nearly free.
      ...(twin?.tail === "none"
        ? [`  return value ? ${this.nameFor(twin)}(value, true) : undefined;`]
        : matcherBody(template, takesRest, scope)),
      "}",
    ]);
  }

  /** The module's template that differs from this one only in a `/**` after a last wildcard. */
  private twinOf(template: Template): Template | undefined {
    if (template.segments.at(-1)?.kind !== "wildcard") return undefined;
    if (template.tail !== "none" && template.tail !== "ignored") return undefined;
    const tail = template.tail === "none" ? "ignored" : "none";
    return this.templates.get(identityOf({ ...template, tail }));
  }
}

/** By meaning, not text, so that `{a}` and `{a=*}/` share a function. */
function identityOf({ key, segments, capture, tail }: Template): string {
  return JSON.stringify([key, segments, capture, tail]);
}

function matcherBody(template: Template, takesRest: boolean, scope: Scope): string[] {
  const { key, segments, capture, tail } = template;
  const walk = new Walk(scope, "undefined");
  const prefix = `${encode(key)}=`;
  const captured = { start: "0", end: "0", pieces: [] as string[], ids: [] as string[] };
  for (const [index, segment] of segments.entries()) {
    if (index > 0) walk.literal("/");
    const start = walk.position;
    const isCaptured = index >= capture.start && index < capture.end;
    if (segment.kind === "literal") {
      walk.literal(segment.text);
      if (isCaptured) captured.pieces.push(encode(segment.text));
    } else {
      const noun = nounAt(segments, index);
      const id =
        isCaptured && walk.declare(`${noun}Id`, `${scope.use("plainId")}(value, ${start})`);
      const skip = `${scope.use("skipSegment")}(value, ${start}${id ? `, ${id}` : ""})`;
      const end = walk.wildcard(noun, skip);
      const mustEndHere = index === segments.length - 1 && tail === "none" && !takesRest;
      if (!mustEndHere) walk.reject(`${end} < 0`);
      if (id) captured.ids.push(id);
      if (id) captured.pieces.push(`\${${id}}`);
    }
    if (index === capture.start) captured.start = start;
    if (isCaptured) captured.end = walk.position;
  }

  if (tail === "value") {
    walk.literal("/");
    return walk.finish(`${scope.use("pair")}(${quote(prefix)}, ${slice(walk.position)})`);
  }
  expectTail(walk, template, takesRest, scope);

  const encoded = (text: string): string => `\${${scope.use("encode")}(${text})}`;
  const rest = tail === "captured" ? encoded(slice(walk.position)) : "";
  const plainPair = templateLiteral(prefix + captured.pieces.join("%2F") + rest);
  if (captured.ids.length === 0) return walk.finish(plainPair);
  walk.returnIfAll(captured.ids, plainPair);
  const isLast = capture.end === segments.length && tail !== "ignored" && !takesRest;
  const whole = slice(captured.start, isLast ? undefined : captured.end);
  return walk.finish(templateLiteral(prefix + encoded(whole)));
}

function expectTail(walk: Walk, template: Template, takesRest: boolean, scope: Scope): void {
  if (takesRest) walk.reject(`(!allowsRest && ${walk.position} < value.length)`);
  else if (template.tail === "none") walk.expectEnd();
  // A wildcard ends at a slash or at the end, so what follows it is always a remainder.
  else if (template.segments.at(-1)?.kind === "literal") {
    walk.reject(`!${scope.use("isRemainder")}(value, ${walk.position})`);
  }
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
