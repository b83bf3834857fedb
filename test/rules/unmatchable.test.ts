import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, compilers, generate } from "../support/compile.js";
import { capture, isValidTemplate } from "../support/oracle.js";
import { rulesFileOf, serviceOf, templates } from "../support/proto-text.js";
import { protoOf, repository, template } from "../support/repository.js";

const url = "/v1/{table_name=shelves/*/books/*}";
const rule = (text, ...http) => ({ ...templates(text), http });
const notedRpcs = (stderr) => stderr.match(/(?<= note: test\.Test\.Call)\d+/g)?.map(Number) ?? [];

test.each(compilers)(
  "under %s, the note is located, and strict=true changes nothing",
  (compiler) => {
    const rules = [rule("{shelf=shelfs/*}/**", url), rule("{shelf=shelves/*}", url)];
    const { status, stderr, files } = compile(serviceOf(rules), {
      compiler,
      options: "strict=true",
    });
    expect(stderr.replace(/^(test\.proto:\d):\d+/gm, "$1").split("\n")).toEqual([
      'test.proto:3: note: test.Test.Call0: path_template never sends "shelf", since by the URL "table_name" has the form "shelves/*/books/*"',
      "    {shelf=shelfs/*}/**",
      "    ^",
      "  Change the path_template so that it matches the whole value, or correct the URL.",
      'test.proto:4: note: test.Test.Call1: path_template never sends "shelf", since by the URL "table_name" has the form "shelves/*/books/*"',
      "    {shelf=shelves/*}",
      "    ^",
      '  Write "{shelf=shelves/*}/**": a path_template must match the whole value.',
      "",
    ]);
    const withoutUrls = serviceOf(rules.map(({ routing }) => ({ routing })));
    expect([status, files]).toEqual([0, generate(withoutUrls, { options: "strict=true" }).files]);
  },
);

test("there is a note only if every binding gives that field a pattern that cannot match", () => {
  const cases = [
    [false, "/{table_name}"],
    [false, "/{book.author_name=a/*}"],
    [false, url, "/{table_name=rooms/*}"],
    [false, "/{table_name=**/rooms}"],
    [false, "/{table_name=rooms*/x}"],
    [true, "/{table_name=shelves/**/rooms}"],
    [true, "/{table_name=*}"],
    [false, "/{table_name}", url],
    [false, url, "/in/the/body"],
    [true, "/{table_name=a/{b}}", url],
  ];
  const { stderr } = generate(serviceOf(cases.map(([, ...http]) => rule("{k=rooms/*}", ...http))));
  expect(notedRpcs(stderr)).toEqual([...cases.keys()].filter((index) => cases[index][0]));
});

test("a rules file's parameter gets the note, and its URL replaces the proto's", () => {
  const inProto = [{ http: [url] }, rule("{k=rooms/*}", url), templates("{k=rooms/*}")];
  const inFile = [templates("{k=rooms/*}"), { http: ["/{table_name=rooms/*}"] }, { http: [url] }];
  const rules = JSON.stringify(rulesFileOf(inFile));
  const { stderr } = generate(serviceOf(inProto), { rules, options: "strict=true" });
  expect(notedRpcs(stderr)).toEqual([0, 2]);
  expect(stderr).toMatch(/^rules\.yaml:1:\d+: note: /);
});

test("check and explain show the note, and check --strict passes", () => {
  const withUrl = '$& option (google.api.http) = { get: "/{name=a/*/b/*}" };';
  const repo = repository({
    "buf.gen.yaml": `${template}    opt: strict=true`,
    "proto/a/a.proto": protoOf("a").replace("returns (Request) {", withUrl),
  });
  repo.shell("buf generate");
  const noted = {
    status: 0,
    stderr: expect.stringMatching(/^a\/a\.proto:1:\d+: note: a\.Shop\.Get: /),
  };
  expect(repo.check(["--all", "--strict"])).toMatchObject(noted);
  expect(repo.explain(["a.Shop.Get"])).toMatchObject(noted);
});

test("there is a note exactly when the reference matcher finds no value that fits both", () => {
  const parts = (...choices) =>
    fc.array(fc.constantFrom(...choices), { minLength: 1, maxLength: 3 });
  const anyTemplate = parts(
    "a",
    "b",
    "a:v",
    "*",
    "**",
    "{k}",
    "{k=a}",
    "{k=**}",
    "{k=a/**}",
    "{k=*/*}",
  )
    .map((segments) => segments.join("/"))
    .filter(isValidTemplate);
  const anyVariable = parts("a", "b", "a:v", "*", "*", "**")
    .map((segments) => `{table_name=${segments.join("/")}}`)
    .filter(isValidTemplate);
  const pairs = fc.sample(fc.tuple(anyTemplate, anyVariable), {
    seed: 1,
    numRuns: 500,
    unbiased: true,
  });

  // No pattern has more than four segments, or a literal other than these.
  const longer = (values) =>
    values.flatMap((value) => ["a", "b", "a:v"].map((id) => `${value}/${id}`));
  const values = [["a", "b", "a:v"]];
  while (values.length < 5) values.push(longer(values.at(-1)));
  const fitsBoth = (pair) =>
    values.flat().some((value) => pair.every((text) => capture(text, value)[1]));
  const hopeless = [...pairs.keys()].filter((index) => !fitsBoth(pairs[index]));

  const { stderr } = generate(
    serviceOf(pairs.map(([text, variable]) => rule(text, `/${variable}`))),
  );
  expect(notedRpcs(stderr)).toEqual(hopeless);
  expect(Math.min(hopeless.length, pairs.length - hopeless.length)).toBeGreaterThan(150);
  const fixes = stderr.matchAll(/Call(\d+): .*\n.*\n.*\n {2}Write "(.*?)"/g);
  const fixed = Array.from(fixes, ([, index, text]) => fitsBoth([text, pairs[index][1]]));
  expect(new Set(fixed)).toEqual(new Set([true]));
});
