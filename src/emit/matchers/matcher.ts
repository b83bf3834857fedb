import type { PathTemplate } from "../../rules/path-template/path-template.js";
import { parametersOf, type Rule } from "../../rules/rule.js";
import { quote } from "../../support/escape.js";
import { functionHead } from "../layout.js";
import { pascalCase } from "../names.js";
import type { Scope } from "../scope.js";
import { comment } from "../syntax.js";
import { matcherBody, type Variation } from "./matcher-body.js";

/** How the matcher of `base` can serve another template. */
interface Reuse {
  base: PathTemplate;
  variation: Variation;
  argument: string;
}

const declarations: Record<Variation, string> = {
  allowsRest: "allowsRest = false",
  next: 'next = ""',
};

/** A module's functions that turn a value that matches a template into `key=capture`. */
export class Matchers {
  // Both by the identity of a template.
  private readonly reuses = new Map<string, Reuse>();
  private readonly variations = new Map<string, Variation>();

  constructor(
    rules: Rule[],
    private readonly scope: Scope,
  ) {
    const parameters = rules.flatMap(parametersOf);
    const templates = new Map(
      parameters
        .filter(({ urlVariable }) => urlVariable === undefined)
        .map(({ template }) => [identityOf(template), template]),
    );
    for (const [identity, template] of templates) {
      const reuse = findReuse(template, templates);
      if (reuse === undefined) continue;
      this.reuses.set(identity, reuse);
      this.variations.set(identityOf(reuse.base), reuse.variation);
    }
  }

  /** Adds the function for a template, and gives its name. */
  nameFor(template: PathTemplate): string {
    const { scope } = this;
    const identity = identityOf(template);
    const reuse = this.reuses.get(identity);
    const variation = this.variations.get(identity);
    const parameters = [`value${scope.typed("string | null | undefined")}`];
    if (variation) parameters.push(declarations[variation]);
    return scope.share(identity, matcherName(template), (name) => [
      comment(`path_template: ${template.text}`),
      functionHead(name, parameters, scope.typed("string | undefined")),
      // Engines inline so short a function, and its test then makes an unset field nearly free.
      ...(reuse
        ? [`  return value ? ${this.nameFor(reuse.base)}(value, ${reuse.argument}) : undefined;`]
        : matcherBody(template, variation, scope)),
      "}",
    ]);
  }
}

/** `{k=*}/**` reuses `{k=*}`, and `{k=*}/a/**` reuses `{k=*}/**` if that has a body of its own. */
function findReuse(
  template: PathTemplate,
  templates: Map<string, PathTemplate>,
): Reuse | undefined {
  const length = template.segments.findLastIndex(({ kind }) => kind === "wildcard") + 1;
  if (template.tail !== "ignored" || length < template.capture.end) return undefined;
  const segments = template.segments.slice(0, length);
  const exact = templates.get(identityOf({ ...template, segments, tail: "none" }));
  const next = template.segments
    .slice(length)
    .map((segment) => (segment.kind === "literal" ? `/${segment.text}` : ""))
    .join("");
  if (next === "") return exact && { base: exact, variation: "allowsRest", argument: "true" };
  const base = exact ? undefined : templates.get(identityOf({ ...template, segments }));
  return base && { base, variation: "next", argument: quote(next) };
}

/** By meaning, not text, so that `{a}` and `{a=*}/` share a function. */
function identityOf({ key, segments, capture, tail }: PathTemplate): string {
  return JSON.stringify([key, segments, capture, tail]);
}

// `projects/*/locations/{location}/builds/**` gives `matchLocationInProjectsBuildsPrefix`.
function matcherName({ key, segments, capture, tail }: PathTemplate): string {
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
