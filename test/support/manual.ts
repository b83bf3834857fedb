import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.js";

/** The code blocks of one language under a heading of the README or the manual. */
export function blocksUnder(heading, language, page = "README.md") {
  const sections = readFileSync(join(root, page), "utf8").split(/^#+ /m);
  const text = sections.find((section) => section.startsWith(`${heading}\n`));
  return Array.from(text.matchAll(/^```(\w+)\n(.*?)^```/gms))
    .filter(([, found]) => found === language)
    .map(([, , block]) => block);
}
