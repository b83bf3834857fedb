import type { YAMLError } from "yaml";
import { Problem } from "../../support/problem.js";

/** They look like a space or like nothing, and come with text that is copied from a web page. */
export const oddSpace: RegExp = /(?! )[\p{Zs}\u200b\u2060\ufeff]/u;

export function oddSpaceProblem(character: string): Problem {
  const code = `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  const name = character === "\u00a0" ? `a no-break space (${code})` : `the character ${code}`;
  return new Problem(
    `the line has ${name}, which is not white space in YAML`,
    "Replace each one with an ordinary space.",
  );
}

/** A parser's error, or the odd space beside it that is its likely cause. */
export function syntaxProblem(
  text: string,
  error: YAMLError,
): { offset: number; problem: Problem } {
  const [start, end] = error.pos;
  const from = text.lastIndexOf("\n", text.lastIndexOf("\n", start - 1) - 1) + 1;
  const lines = text.slice(from, end) + (/^.*\n?.*/.exec(text.slice(end))?.[0] ?? "");
  // Only where it could be meant as indentation, or as the space after an indicator.
  const odd = new RegExp(`(?<=^ *|[-:])${oddSpace.source}`, "mu").exec(lines);
  if (odd) return { offset: from + odd.index, problem: oddSpaceProblem(odd[0]) };
  const fix = 'Indent with spaces, and put a template that begins with "{" or "*" in quotes.';
  return {
    offset: start,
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
