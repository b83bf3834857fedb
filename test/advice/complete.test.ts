import { join } from "node:path";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { root } from "../support/tools.js";
import { readFiles } from "../support/workspace.js";
import { commandCases } from "./command-cases.js";
import { diagnosticCases } from "./diagnostic-cases.js";
import { initCases } from "./init-cases.js";

// Advice is a sentence of its own, or the part of an error after a semicolon.
const advice = /^ *[A-Z].* .*[.?]$|(?<=^[^\n]*; )[a-z][^\n]*$/s;
const hole = "\0";
const onlyDescribes =
  /^(When it cleans|An index must|The code was|This (\w+ )?file |This run has|Several references|Generating the|Wrote |\0 did not|its fields|the last match|valid: |this is the first)/;

/** Each string of a source file, with a hole for each `${}`. */
function stringsIn(source) {
  const strings = [];
  const visit = (node) => {
    if (ts.isStringLiteralLike(node)) strings.push(node.text);
    if (ts.isTemplateExpression(node)) {
      strings.push(
        [node.head, ...node.templateSpans.map(({ literal }) => literal)]
          .map(({ text }) => text)
          .join(hole),
      );
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("a.ts", source, ts.ScriptTarget.Latest));
  return strings;
}

test("each piece of advice in the source has a case that follows it", () => {
  const followed = [
    ...Object.values(commandCases).flatMap(({ says }) => says),
    ...Object.values(initCases).flatMap(({ says }) => says),
    ...diagnosticCases.map(([says]) => says),
  ].join("\n");
  const pieces = ["cli", "plugin", "rules"]
    .flatMap((folder) => Object.entries(readFiles(join(root, "src", folder))))
    .filter(([name]) => /(?<!\.gen|cli-main)\.ts$/.test(name))
    .flatMap(([, source]) => stringsIn(source))
    .flatMap((text) => advice.exec(text)?.[0].trim() ?? [])
    .filter((text) => !onlyDescribes.test(text));
  expect(pieces.length).toBeGreaterThan(70);
  expect(
    pieces.filter((text) => !text.split(hole).every((part) => followed.includes(part))),
  ).toEqual([]);
});
