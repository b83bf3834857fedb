import { describe, expect, test } from "vitest";
import { compile, compilers, generate } from "../../support/compile.js";
import { serviceOf, templates } from "../../support/proto-text.js";

const proto = serviceOf([{}, {}, {}]);

function errorsOf(rules, settings = {}) {
  const { status, stderr, files } = compile(proto, { rules, ...settings });
  expect(status).not.toBe(0);
  expect(files).toEqual({});
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

describe.each(compilers)("under %s", (compiler) => {
  test("every fault of a file is placed at its line and column, in one run", () => {
    const stderr = errorsOf(
      `routing:
  rules:
    - selector: test.Test.Call0
      routing_parameters:
        - field: tableName
        - field: table_name
          path_template: "{a}/{b}"
        - field: table_name
          path_templat: "{a}"
        - field: table_name
          path_template: "{a=x/*}"
          verbatim: true
        - field: id
          path_template: "{a=*}"
        - field: isbn
          path_template: {a=**}
          send_default: "yes"
        - { field: isbn, field: title }
        - isbn
    - selector: test.Test.Cal1
      routing_parameters: []
    - selector: test.*.Call0
      routing_parameters: []
    - selector: test.Test.Call2
    - routing_parameters: []
    - selector: test.Test/Call2
      routing_parameters: { field: isbn }
`,
      { compiler },
    );
    // buf runs the plugin once for each directory, and each run reads the file.
    const found = [...new Set(stderr.match(/(?<=rules\.yaml:)\d+:\d+: error: .*/g))];
    expect(found.toSorted((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10))).toEqual([
      '5:18: error: test.Test.Call0: test.Request has no field "tableName"',
      "7:26: error: test.Test.Call0: path_template has more than one variable",
      '9:11: error: test.Test.Call0: routing parameter has the unknown key "path_templat"',
      "12:21: error: test.Test.Call0: verbatim needs a parameter that takes its whole field",
      '13:18: error: test.Test.Call0: field "id" is of type int64, not a string',
      "16:26: error: test.Test.Call0: path_template must be a string",
      "17:25: error: test.Test.Call0: send_default must be true or false",
      '18:26: error: test.Test.Call0: "field" is given twice',
      "19:11: error: test.Test.Call0: routing parameter must be a mapping",
      '20:17: error: test.Test has no RPC "Cal1"',
      "22:17: error: selector has a wildcard that is not the whole of its last part",
      "24:7: error: test.Test.Call2: routing rule has no routing_parameters",
      "25:7: error: routing rule has no selector",
      "26:17: error: selector is not the full name of an RPC",
      "27:27: error: routing_parameters must be a list",
    ]);
    for (const meant of ["table_name", "path_template", "test.Test.Call1"]) {
      expect(stderr).toContain(`Did you mean "${meant}"?`);
    }
  });
});

const bomb = ["a0: &a0 [x, x, x, x, x, x, x, x, x]"]
  .concat(Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`))
  .join("\n");

test.each([
  ["no YAML", "routing:\n  rules: [\n", /rules\.yaml:3:1: error: the file is not YAML or JSON/],
  ["two documents", "http:\n---\nhttp:\n", /rules\.yaml:2:1: error: .* several documents/],
  ["nothing", " ", /rules\.yaml:1:1: error: the file has neither a "routing" nor an "http"/],
  ["neither section", "routng:\n  rules: []", /rules\.yaml:1:1: error: the file has neither/],
  [
    "a misspelt list",
    "routing:\n  rule: []",
    /rules\.yaml:2:3: .*"rule"\n {2}Did you mean "rules"/,
  ],
  ["too many bytes", "http:\n#".padEnd(2 * 2 ** 20 + 1), /rules\.yaml: error: .* limit of 2 MiB/],
  [
    "aliases that multiply",
    `http:\n${bomb}`,
    /rules\.yaml:\d+:\d+: error: what the aliases repeat/,
  ],
  ["an alias in its anchor", "http: &a [*a]", /rules\.yaml:1:11: error: alias "\*a" has no anchor/],
  ["deep nesting", `http: ${"[".repeat(200)}${"]".repeat(200)}`, /1:\d+: error: nesting is over/],
  ["deeper nesting", `http: ${"[".repeat(100_000)}`, /rules\.yaml:1:\d+: error: /],
  [
    "a Latin-1 value",
    Buffer.from("http:\n  rules:\n    - { selector: a.B.C, get: /café }", "latin1"),
    /rules\.yaml:3:31: error: get is not in UTF-8/,
  ],
])("a file with %s is refused", (_, rules, message) => {
  expect(errorsOf(rules)).toMatch(message);
});

test.each([
  ["brackets", "[".repeat(500_000) + "]".repeat(500_000)],
  ["open braces", "{a: ".repeat(250_000)],
  ["dashes", "- ".repeat(500_000)],
])("a megabyte of nested %s names the limit, in a small heap", (_, rules) => {
  const env = { NODE_OPTIONS: "--max-old-space-size=64" };
  expect(compile(proto, { rules, env }).stderr).toMatch(
    /rules\.yaml:1:\d{3}: error: nesting is over the limit of 100 levels/,
  );
});

test("nesting of exactly 100 levels is read", () => {
  const nested = (depth) => `http:\nother: ${"[".repeat(depth - 1)}a${"]".repeat(depth - 1)}`;
  expect(generate(proto, { rules: nested(100) }).stderr).toBe("");
  expect(errorsOf(nested(101))).toContain("nesting is over");
});

const levels = (depth, line) =>
  Array.from({ length: depth - 1 }, (_, at) => " ".repeat(at + 1) + line).join("\n");

test.each([
  ["block maps", (depth) => `\n${levels(depth, "a:")} b`],
  ["block lists", (depth) => `\n${levels(depth, "-")} b`],
  ["block lists on one line", (depth) => `\n ${"- ".repeat(depth - 1)}b`],
  ["flow maps", (depth) => ` ${"{a: ".repeat(depth - 1)}b${"}".repeat(depth - 1)}`],
])("%s may nest 100 levels deep, and no deeper", (_, nested) => {
  expect(generate(proto, { rules: `http:\nother:${nested(100)}\n` }).stderr).toBe("");
  expect(errorsOf(`http:\nother:${nested(101)}\n`)).toContain("nesting is over");
});

test("bindings that aliases nest as deeply as their size allows are read", () => {
  const wrap = (inner) => `${"{additional_bindings: [".repeat(45)}${inner}${"]}".repeat(45)}`;
  const anchors = Array.from({ length: 45 }, (_, n) => `a${n + 1}: &a${n + 1} ${wrap(`*a${n}`)}\n`);
  const rule = "{ selector: a.B.C, additional_bindings: [*a45] }";
  const rules = `a0: &a0 { get: /a }\n${anchors.join("")}http: { rules: [${rule}] }`;
  expect(generate(proto, { rules }).stderr).toBe("");
});

test("a file of exactly 2 MiB is read", () => {
  expect(generate(proto, { rules: "http:\n#".padEnd(2 * 2 ** 20) }).stderr).toBe("");
});

test("each file that cannot be read is named", () => {
  const stderr = errorsOf(undefined, { options: "rules=nowhere.yaml,rules=proto" });
  expect(stderr.match(/[\w.]+(?=: error: cannot read the rules file)/g)).toEqual([
    "nowhere.yaml",
    "proto",
  ]);
});

test("warnings are placed in the file too", () => {
  const rules = `routing:
  rules:
    - selector: test.Test.Call0
      routing_parameters:
        - { field: isbn, path_template: "{k}" }
        - { field: table_name, path_template: "{k=**}", send_default: true }
http:
  rules:
    - { selector: test.Test.Call1, get: "/{tags}" }
    - { selector: test.Test.Call2, gett: "/{isbn}" }`;
  const { stderr } = generate(proto, { rules });
  expect(stderr.match(/^rules\.yaml:.*/gm)).toEqual(
    [
      "5:11: warning: test.Test.Call0: routing parameter 1 can never win",
      '9:41: warning: test.Test.Call1: google.api.http variable is left out of the header: field "tags"',
      "10:7: warning: test.Test.Call2: http rule has no URL pattern",
    ].map((text) => expect.stringContaining(text)),
  );
});

test("a file's rule fixes an annotation that is faulty", () => {
  const rules = "routing: { rules: [{ selector: test.Test.Call0, routing_parameters: [] }] }";
  expect(generate(serviceOf([templates("no variable")]), { rules }).stderr).toBe("");
});
