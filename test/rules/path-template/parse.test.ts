import { expect, test } from "vitest";
import { parsePathTemplate } from "../../../src/rules/path-template/parse.js";

// The caret belongs just after the "|".
test.each([
  ["|a/*", "has no variable"],
  ["{a}/x/|{b}", "has more than one variable"],
  ["{a=x/|{b}}", "has nested braces"],
  ["x/|{a=y", "has an unbalanced brace"],
  ["{a}|}", "has an unbalanced brace"],
  ["x/{|=y}", "has an empty key"],
  ["{projects|/*}", "has a pattern in place of a key"],
  ["x/{a=|}", "has an empty pattern"],
  ["{a=x/|}", "has an empty segment"],
  ["{a}/|/", "has an empty segment"],
  ["x/{a=|**}/**", 'has "**" before its end'],
  ["x/{a=y|*}", "has a segment that mixes kinds"],
  ["v|{a}", "has a segment that mixes kinds"],
  ["{a}|~{b}", "has a segment that mixes kinds"],
  ["{a=x|=y}", 'has "=" in a literal'],
  ["{a}/x|\u00a0y", "has white space or a control character"],
  ["{a}|\u007f", "has white space or a control character"],
])("%s %s", (marked, cause) => {
  const text = marked.replace("|", "");
  expect(parsePathTemplate(text)).toMatchObject({
    cause: `path_template ${cause}`,
    excerpt: { text, index: marked.indexOf("|") },
  });
});
