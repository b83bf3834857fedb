import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { serviceOf, templates } from "../../support/proto-text.js";
import { protoOf, repository, template } from "../../support/repository.js";
import { pluginPath, root } from "../../support/tools.js";
import { run } from "../../support/workspace.js";

const rules = [
  {
    routing: [
      { field: "table_name", path_template: "{k=projects/*}/**" },
      { field: "table_name", path_template: "projects/*/{k=tables/*}" },
      { field: "isbn", path_template: "{j=books/*}" },
      { field: "book.author_name" },
    ],
  },
  { http: ["/v1/{id}"] },
  {},
  templates("{k\u202e=a\u202e/*}"),
];
const files = {
  "proto/test.proto": serviceOf(rules, undefined, 'syntax = "proto3";'),
  "proto/b/b.proto": protoOf("b").replace('syntax = "proto3"', 'edition = "2023"'),
  "r.yaml":
    "routing: { rules: [{ selector: test.Test.Call2, routing_parameters: [{ field: id }] }] }",
};
const request = '{"tableName": "projects/p/tables/t 1", "isbn": "book/1"}';
const protoc = ["protoc", "-Iproto", "--routing_out=gen.zip", "test.proto", "b/b.proto"];

describe.each([
  ["buf", []],
  ["buf, named", ["--", "npx", "buf", "generate"]],
  ["protoc", ["--", ...protoc]],
  ["protoc, after Yarn 1 has dropped the dashes", protoc],
])("under %s", (_, compiler) => {
  test("it shows each parameter, and ends with the header", () => {
    const { status, stdout } = repository(files).explain(["Call0", request, ...compiler]);
    expect(stdout.replace(/:3:\d+/, "")).toBe(`test.Test.Call0
by google.api.routing, at test.proto

1. table_name: {k=projects/*}/**
   "projects/p/tables/t 1"
   overridden by 2: k=projects%2Fp
2. table_name: projects/*/{k=tables/*}
   "projects/p/tables/t 1"
   won: k=tables%2Ft%201
3. isbn: {j=books/*}
   "book/1"
    ^ no match: expected "books"
4. book.author_name: {book.author_name=**}
   empty: book is not set

x-goog-request-params: k=tables%2Ft%201
`);
    expect(status).toBe(0);
  });
});

test("--json gives the outcomes, for a request in a file or on standard input", () => {
  const repo = repository({
    ...files,
    "r.json": `\ufeff${request.replace("tableName", "table_name")}`,
  });
  const parameter = (field, key, outcome) => ({ field, key, source: "routing", outcome });
  for (const source of ["@r.json", "-"]) {
    const { stdout } = repo.explain(["--json", "/test.Test/Call0", source], { input: request });
    expect(JSON.parse(stdout)).toEqual({
      rpc: "test.Test.Call0",
      header: "k=tables%2Ft%201",
      parameters: [
        parameter("table_name", "k", "overridden"),
        parameter("table_name", "k", "won"),
        parameter("isbn", "j", "no match"),
        parameter("book.author_name", "book.author_name", "empty"),
      ],
    });
  }
});

test("a request in another encoding is refused, not misread", () => {
  const input = Buffer.from('{"tableName": "projects/café"}', "latin1");
  const repo = repository({ ...files, "r.json": input });
  for (const source of ["@r.json", "-"]) {
    expect(repo.explain(["Call0", source], { input })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("not in UTF-8"),
    });
  }
});

test("without an RPC it lists them all, and without a request it shows the rule", () => {
  const repo = repository(files);
  const { stdout } = repo.explain();
  expect(stdout).toMatch(/^test\.Test\.Call1 +id +\(google\.api\.http\)$/m);
  expect(stdout).toMatch(/^test\.Test\.Call2 +no header +\(no rule\)$/m);
  expect(stdout).toMatch(/\n6 RPCs, 1 without a header\.\n$/);
  expect(JSON.parse(repo.explain(["--json"]).stdout)).toContainEqual({
    rpc: "test.Test.Call0",
    keys: ["k", "j", "book.author_name"],
  });
  expect(repo.explain(["Test/Call1"]).stdout).toMatch(
    /google\.api\.http.*\n\n1\. \{id\}\n\nkeys: id\n$/,
  );
  expect(repo.explain(["Call1", "{}"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\nno header\n$/),
  });
});

test("it has the options and rules files of the first entry", () => {
  const v1 = "version: v1\nplugins:\n  - { name: routing, out: gen, opt: [rules=r.yaml] }";
  const repo = repository({ ...files, "other.yaml": `${v1}\n  - { name: routing, out: more }` });
  const { stdout, stderr } = repo.explain(["Call2", '{"id": "-5"}', "--template", "other.yaml"]);
  expect(stdout).toMatch(/^by a rules file, at r\.yaml:1:\d+\n.*params: id=-5\n$/ms);
  expect(stderr).toMatch(/^note: entries give this RPC different rules/);
});

test("it warns of the set-up, as check does", () => {
  const repo = repository({ "buf.gen.yaml": `${template}    exclude_types: [google.api]` });
  expect(repo.explain(["a.Shop.Get"]).stderr).toMatch(/^warning: a type filter/);
});

test("text from protos and requests stays text", () => {
  const repo = repository(files);
  const hostile = JSON.stringify({ tableName: "a\u202e/\u001b[2J\nx-goog-request-params: forged" });
  for (const args of [[], ["Call3"], ["Call3", hostile], ["Call3", hostile, "--json"]]) {
    const { stdout } = repo.explain(args);
    expect(stdout).toContain("k\\u202e");
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(stdout).not.toMatch(/^x-goog-request-params: forged/m);
  }
});

test.each([
  [["Call0", "{nope"], /the request is not valid JSON/],
  [["Call0", "r.json"], /for a file, write @FILE/],
  [["Call0", "@none.json"], /cannot read none.json/],
  [
    ["Call0", '{"book": {"autor": ""}}'],
    /unknown field "autor" in test.Book; did you mean "authorName"/,
  ],
  [["Call0", '{"id": true}'], /field test.Request.id/],
  [["Call0", "{}", "more"], /unexpected argument "more"/],
  [["Cal1"], /no RPC "Cal1".* test.Test.Call1\n/],
  [["Get"], /"Get" is ambiguous.*\n {2}a.Shop.Get\n {2}b.Shop.Get\n/],
  [["--", "protoc", "--routing_out=gen", "none.proto"], /protoc failed/],
  [["--", ...protoc, "--routing_opt=rules=none.yaml"], /cannot read the rules file/],
  [["--", "protoc", "-Iproto", "--routing_out=gen", "google/api/http.proto"], /nothing to explain/],
])("could not explain %j", (args, message) => {
  const { status, stdout, stderr } = repository(files).explain(args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
});

// util-linux's script gives a command a terminal.
test.runIf(process.platform === "linux")("a terminal gets colour, but not under NO_COLOR", () => {
  const { dir } = repository();
  const onTerminal = (NO_COLOR) =>
    run(dir, ["script", "-qec", '"$PLUGIN" explain a.Shop.Get', "/dev/null"], {
      env: { PLUGIN: pluginPath, TERM: "xterm", NO_COLOR },
    }).stdout;
  expect(onTerminal(undefined)).toContain("\u001b[1ma.Shop.Get");
  expect(onTerminal("1")).toMatch(/^a\.Shop\.Get\r\n/);
});

test.each(["README.md", "docs/explain.md"])("%s shows real output", (page) => {
  const text = readFileSync(join(root, page), "utf8");
  const [, rpc, json, output] = /^\$ npx protoc-gen-routing explain (\S+) '(.*)'\n([^`]*)```/m.exec(
    text,
  );
  expect(run(root, [pluginPath, "explain", rpc, json]).stdout).toBe(output);
});
