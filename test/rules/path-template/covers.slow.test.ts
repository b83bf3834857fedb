import fc from "fast-check";
import { expect, test } from "vitest";
import { covers } from "../../../src/rules/path-template/covers.js";
import { parsePathTemplate } from "../../../src/rules/path-template/parse.js";
import { template, valueFor } from "../../support/arbitraries.js";
import { capture, isValidTemplate } from "../../support/oracle.js";

const wins = (text, value) => Boolean(capture(text, value)[1]);
const claimed = (later, earlier) => covers(parsePathTemplate(later), parsePathTemplate(earlier));

function sequences(items, maxLength) {
  if (maxLength === 0) return [[]];
  return [
    [],
    ...sequences(items, maxLength - 1).flatMap((rest) => items.map((item) => [item, ...rest])),
  ];
}

test("on all small templates, it is true exactly when the oracle finds no value against it", () => {
  const segments = ["a", "a:v", "*", "**", "{k}", "{k=a}", "{k=**}", "{k=a/**}", "{k=*/**}"];
  const texts = sequences(segments, 3)
    .map((parts) => parts.join("/"))
    .filter(isValidTemplate);
  const values = sequences(["", "a", "a:v", "a:w", "a:v:w", "z"], 5).map((parts) =>
    parts.join("/"),
  );
  const winning = texts.map((text) => new Set(values.filter((value) => wins(text, value))));
  const wrong = [];
  for (const [e, earlier] of texts.entries()) {
    const valuesOfEarlier = [...winning[e]];
    for (const [l, later] of texts.entries()) {
      const neverWins = valuesOfEarlier.every((value) => winning[l].has(value));
      if (claimed(later, earlier) !== neverWins) wrong.push({ earlier, later, neverWins });
    }
  }
  expect(texts.length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});

test("on random templates, a covered one never wins", () => {
  const pairs = fc
    .sample(fc.tuple(template(), template()), { seed: 5, numRuns: 20_000 })
    .filter(([later, earlier]) => claimed(later, earlier));
  expect(pairs.length).toBeGreaterThan(500);
  for (const [seed, [later, earlier]] of pairs.entries()) {
    const loses = fc.property(
      valueFor(earlier),
      (value) => !wins(earlier, value) || wins(later, value),
    );
    fc.assert(loses, { seed, numRuns: 30 });
  }
});
