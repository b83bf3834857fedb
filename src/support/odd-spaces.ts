import type { YAMLError } from "yaml";
import { Problem } from "./diagnostic.js";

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

/** The offset of an odd space beside a parser's error, which is then its likely cause. */
export function oddSpaceNear(text: string, { pos: [start, end] }: YAMLError): number | undefined {
  const from = text.lastIndexOf("\n", text.lastIndexOf("\n", start - 1) - 1) + 1;
  const lines = text.slice(from, end) + (/^.*\n?.*/.exec(text.slice(end))?.[0] ?? "");
  // Only where it could be meant as indentation, or as the space after an indicator.
  const odd = new RegExp(`(?<=^ *|[-:])${oddSpace.source}`, "mu").exec(lines);
  return odd === null ? undefined : from + odd.index;
}
