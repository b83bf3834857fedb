import { describe, expect, test } from "vitest";
import { compile, compilers, generate } from "../support/compile.js";
import { imports, messages, serviceOf, templates } from "../support/proto-text.js";
import { pluginFlag, protoc } from "../support/tools.js";
import { mustRun, readFiles, run } from "../support/workspace.js";

const faulty = `syntax = "proto3";
package test; ${imports}
service First { rpc Fine(Request) returns (Request); }
service Test {
  rpc Fine(Request) returns (Request);
  rpc Block(Request) returns (Request) {
    option deprecated = true;
    option (google.api.routing) = {
      routing_parameters { field: "isbn" }
      routing_parameters {
        field: "tableName"
        path_template: "a/{k}/{j}"
      }
    };
  }
  rpc Statements(Request) returns (Request) {
    option (google.api.routing).routing_parameters = { field: "isbn" };
    option (google.api.routing).routing_parameters = { field: "tags" };
  }
}
${messages}`;

const places = (stderr) => stderr.match(/test\.proto[:\d]*: (error|warning): [\w.]+/g);

describe("positions", () => {
  test("protoc records where each option starts", () => {
    expect(places(compile(faulty).stderr)).toEqual([
      "test.proto:8:5: error: test.Test.Block",
      "test.proto:8:5: error: test.Test.Block",
      "test.proto:18:5: error: test.Test.Statements",
    ]);
  });

  test("buf records each entry in it", () => {
    expect(places(compile(faulty, { compiler: "buf" }).stderr)).toEqual([
      "test.proto:10:7: error: test.Test.Block",
      "test.proto:10:7: error: test.Test.Block",
      "test.proto:18:5: error: test.Test.Statements",
    ]);
  });

  test("a descriptor set without source info gives the file and the RPC", () => {
    const { dir } = compile(faulty);
    mustRun(dir, [protoc, "-Iproto", "--include_imports", "-oset.binpb", "test.proto"]);
    const args = ["--descriptor_set_in=set.binpb", pluginFlag, "--routing_out=gen", "test.proto"];
    expect(places(run(dir, [protoc, ...args]).stderr)).toEqual([
      "test.proto: error: test.Test.Block",
      "test.proto: error: test.Test.Block",
      "test.proto: error: test.Test.Statements",
    ]);
  });
});

test("an error shows the text, a caret and the fix, and nothing else is printed", () => {
  expect(compile(serviceOf([templates("😀/{k}/{j}")])).stderr).toBe(
    [
      "--routing_out: test.proto:3:40: error: test.Test.Call0: path_template has more than one variable",
      "    😀/{k}/{j}",
      "          ^",
      '  Keep one and write "*" for the others. Each key needs its own routing_parameters entry.',
      "",
    ].join("\n"),
  );
});

test("errors of all files come in one run, and no good file is written", () => {
  const file = (name, template) =>
    serviceOf([templates(template)]).replace("package test", `package ${name}`);
  const { stderr, files } = compile({
    "a.proto": file("a", "x"),
    "good.proto": file("good", "{k}"),
    "z.proto": file("z", "{}"),
  });
  expect(stderr.match(/\w+\.proto(?=:3)/g)).toEqual(["a.proto", "z.proto"]);
  expect(files).toEqual({});
});

test("field faults say what to write instead", () => {
  const types = `${messages} message Outer { Request inner = 1; map<string, Book> books = 2; repeated Book list = 3; bytes raw = 4; }`;
  const expected = {
    "inner.tableName": 'Did you mean "inner.table_name"?',
    "inner.boook.author_name": 'Did you mean "inner.book.author_name"?',
    "inner.app_profle": 'Did you mean "inner.app_profile_id"?',
    "inner.book": 'Write "inner.book.author_name"',
    "inner.table_name.x": 'Write "inner.table_name"',
    "books.author_name": 'field "books" is a map',
    "list.author_name": 'field "list" is repeated',
    "inner.kind": 'field "kind" is an enum, not a string',
    "inner.": 'test.Request has no field ""',
    raw: 'field "raw" is of type bytes, not a string',
    "a\nb\u001b[0m": 'has no field "a\\u000ab\\u001b[0m"',
  };
  const rules = Object.keys(expected).map((field) => ({ input: "Outer", routing: [{ field }] }));
  const errors = compile(serviceOf(rules, types)).stderr.split("error:").slice(1);
  expect(errors).toEqual(Object.values(expected).map((text) => expect.stringContaining(text)));
});

describe.each(compilers)("warnings under %s", (compiler) => {
  const types = `${messages} message Odd { bytes raw = 1; double ratio = 2; Book book = 3; repeated string tags = 4; string name = 5; }`;
  const proto = serviceOf(
    [
      templates("{k=a/b}", "{k=a/*}/**"),
      { input: "Odd", http: ["/v1/{raw}/{ratio}/{book}/{tags}/{nmae}/{name}", "/v2/{raw}/{open"] },
    ],
    types,
  );

  test("go to standard error, and the rest is generated", () => {
    const { stderr, load } = generate(proto, { compiler });
    expect(stderr.match(/(?<=^test\.proto:\d+:\d+: warning: ).*/gm)).toEqual(
      [
        "Call0: routing parameter 1 can never win: parameter 2",
        'left out of the header: field "raw" is of type bytes',
        'field "book" is a message',
        'field "tags" is repeated',
        'test.Odd has no field "nmae"',
        "unbalanced brace",
      ].map((text) => expect.stringContaining(text)),
    );
    expect(stderr).toContain(`    /v2/{raw}/{open\n    ${" ".repeat(10)}^\n`);
    expect(load().call1RoutingHeader({ name: "n", ratio: 1, tags: ["t"] })).toBe("ratio=1&name=n");
    expect(stderr.match(/with a routing rule/g)).toHaveLength(3);
    expect(stderr).toContain('Did you mean "name"?');
    expect(stderr).not.toContain('Write "');
  });

  test("are errors with strict=true", () => {
    const { status, stderr, files } = compile(proto, { compiler, options: "strict=true" });
    expect(stderr.match(/: error: /g)).toHaveLength(6);
    expect(stderr).not.toContain("warning");
    expect(status).not.toBe(0);
    expect(files).toEqual({});
  });
});

test("an unusable google.api.http draws no warning where google.api.routing replaces it", () => {
  const { dir, stderr } = generate(serviceOf([{ routing: [], http: ["/v1/{nothing}"] }]));
  expect(stderr).toBe("");
  expect(Object.keys(readFiles(`${dir}/gen`))).toHaveLength(1);
});
