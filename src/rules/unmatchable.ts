// A URL says what its field looks like. A path template that fits no such value never sends its key.
import { Problem } from "../support/diagnostic.js";
import type { DeclaredHttp } from "./declared.js";
import { parseHttpVariables, patternOf } from "./path-template/http-variables.js";
import { overlaps } from "./path-template/overlaps.js";
import { parsePathTemplate } from "./path-template/parse.js";
import type { Parameter } from "./rule.js";

/** Says what is wrong, if the parameter matches no value that the URLs allow for its field. */
export function unmatchableProblem(
  { field, template }: Parameter,
  { urls }: DeclaredHttp,
): Problem | undefined {
  const patterns = new Set<string>();
  for (const { text } of urls) {
    const variables = parseHttpVariables(text);
    const sound = variables.flatMap((one) => (one instanceof Problem ? [] : one));
    const variable = sound.find(({ fieldPath }) => fieldPath === field.text);
    // A faulty binding says nothing about the field.
    if (variable === undefined && sound.length < variables.length) continue;
    const pattern = variable === undefined ? "" : patternOf(variable.text);
    // This binding takes any value: as a bare variable, in the body or in the query.
    if (pattern === "") return undefined;
    patterns.add(pattern);
  }
  const canMatch = (text: string): boolean => [...patterns].some((one) => mayFit(text, one));
  if (patterns.size === 0 || canMatch(template.text)) return undefined;

  const forms = Array.from(patterns, (pattern) => `"${pattern}"`).join(" or ");
  const withTail = `${template.text.replace(/\/$/, "")}/**`;
  return new Problem(
    `path_template never sends "${template.key}", since by the URL "${field.text}" has the form ${forms}`,
    template.tail === "none" && canMatch(withTail)
      ? `Write "${withTail}": a path_template must match the whole value.`
      : "Change the path_template so that it matches the whole value, or correct the URL.",
    { text: template.text, index: 0 },
  );
}

/** A pattern that we cannot read may fit anything. So may what follows a `**` in the middle. */
function mayFit(templateText: string, urlPattern: string): boolean {
  const template = parsePathTemplate(templateText);
  const url = parsePathTemplate(`{url=${urlPattern.replace(/\*\*\/.*/s, "**")}}`);
  return template instanceof Problem || url instanceof Problem || overlaps(template, url);
}
