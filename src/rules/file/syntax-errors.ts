import type { YAMLError } from "yaml";
import { Problem } from "../../support/diagnostic.js";
import { oddSpaceNear, oddSpaceProblem } from "../../support/odd-spaces.js";

/** A parser's error, or the odd space beside it that is its likely cause. */
export function syntaxProblem(
  text: string,
  error: YAMLError,
): { offset: number; problem: Problem } {
  const odd = oddSpaceNear(text, error);
  if (odd !== undefined) return { offset: odd, problem: oddSpaceProblem(text.charAt(odd)) };
  const fix = 'Indent with spaces, and put a template that begins with "{" or "*" in quotes.';
  return {
    offset: error.pos[0],
    problem: new Problem(`the file is not YAML or JSON: ${error.message}`, fix),
  };
}

/** Whether an error is in a section that this plugin reads. */
export function isInRules(text: string, { pos: [offset] }: YAMLError): boolean {
  const section = text
    .slice(0, offset)
    .match(/^\w+(?=:)/gm)
    ?.at(-1);
  return section === "routing" || section === "http";
}
