import fc from "fast-check";
import { expect, test } from "vitest";
import { template, valueFor } from "../../support/arbitraries.js";
import { compile, generate } from "../../support/compile.js";
import { expectedHeader, httpFields, isValidTemplate } from "../../support/oracle.js";
import { serviceOf, templates } from "../../support/proto-text.js";
import { removeFolder } from "../../support/workspace.js";

// FUZZ_CASES=1000000 makes a long run, of that many cases for each parser.
const batchSize = 2500;
const batchCount = Math.ceil(Number(process.env.FUZZ_CASES ?? batchSize) / batchSize);
const seeds = Array.from({ length: batchCount }, (_, index) => index + 1);

const syntax = ["{", "}", "/", "/", "*", "**", "=", ":", "."];
const character = fc.oneof(
  fc.constantFrom(...syntax),
  fc.constantFrom(..."ab\"'`\\$ \n\0\u2028\u202e\ufeff", "*/", "😀"),
  fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
);

function mutated(valid) {
  return fc.tuple(valid, fc.nat(), fc.nat(1), character).map(([text, at, cut, added]) => {
    const characters = [...text];
    return characters.toSpliced(at % (characters.length + 1), cut, added).join("");
  });
}

function rpcsNamedIn(stderr) {
  return new Set(Array.from(stderr.matchAll(/: test\.Test\.Call(\d+): /g), ([, n]) => Number(n)));
}

const anyTemplate = fc.oneof(
  fc.string({ unit: character, minLength: 1, maxLength: 10 }),
  mutated(template()),
  mutated(mutated(template())),
);

test.each(seeds)("any template gives a diagnostic or right code, seed %i", (seed) => {
  const texts = fc.sample(anyTemplate, { seed, numRuns: batchSize });
  const all = compile(serviceOf(texts.map((text) => templates(text))));
  const refused = rpcsNamedIn(all.stderr);
  expect(texts.filter((text, index) => refused.has(index) === isValidTemplate(text))).toEqual([]);

  const valid = texts.filter(isValidTemplate);
  expect(valid.length).toBeGreaterThan(batchSize / 10);
  const generated = generate(serviceOf(valid.map((text) => templates(text))));
  const module = generated.load();
  const wrong = valid.flatMap((text, index) =>
    fc
      .sample(valueFor(text), { seed: index, numRuns: 8 })
      .filter(
        (tableName) =>
          module[`call${index}RoutingHeader`]({ tableName }) !==
          expectedHeader(templates(text), () => tableName),
      )
      .map((value) => ({ text, value })),
  );
  expect(wrong).toEqual([]);
  for (const { dir } of [all, generated]) removeFolder(dir);
});

const values = { table_name: "t/1", "book.author_name": "é", id: "7", draft: "true" };
const request = { tableName: "t/1", book: { authorName: "é" }, id: 7n, draft: true };
const unsetFields = ["app_profile_id", "page", "kind", "isbn", "title"];
const name = fc.constantFrom(...Object.keys(values), "tags", "book", "isbn");
const urlPart = fc.oneof(
  name.map((field) => `{${field}}`),
  fc.tuple(name, fc.constantFrom("*", "a/**/b", "")).map(([field, text]) => `{${field}=${text}}`),
  fc.constantFrom("/v1", "/", ":verb"),
  fc.oneof(name, character),
);
const url = fc.array(urlPart, { maxLength: 6 }).map((parts) => parts.join(""));
const httpRule = fc.record({
  http: fc.array(fc.oneof(url, mutated(url)), { minLength: 1, maxLength: 2 }),
});

test.each(seeds)("any URL pattern gives right code, and warns if it must, seed %i", (seed) => {
  const rules = fc.sample(httpRule, { seed, numRuns: batchSize });
  const generated = generate(serviceOf(rules));
  const module = generated.load();
  const warned = rpcsNamedIn(generated.stderr);
  const isSound = (url) =>
    /^[^{}]*(\{[^{}]+\}[^{}]*)*$/.test(url) &&
    httpFields(url).length === url.split("{").length - 1 &&
    httpFields(url).every((field) => Object.hasOwn(values, field) || unsetFields.includes(field));
  const read = (field) => (Object.hasOwn(values, field) ? values[field] : undefined);
  const wrong = rules.filter(
    (rule, index) =>
      warned.has(index) === rule.http.every(isSound) ||
      module[`call${index}RoutingHeader`](request) !== expectedHeader(rule, read),
  );
  expect(wrong).toEqual([]);
  expect(batchSize - warned.size).toBeGreaterThan(batchSize / 10);
  removeFolder(generated.dir);
});
