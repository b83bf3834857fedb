import { create, fromJson } from "@bufbuild/protobuf";
import { beforeAll, describe, expect, test } from "vitest";
import cases from "./cases.json";
import { compile, compilers, describeProto, generate } from "./support/compile.js";
import { expectedHeader } from "./support/oracle.js";
import { serviceOf } from "./support/proto-text.js";

const numbered = (list) => list.map((entry, index) => ({ ...entry, index }));

describe.each(compilers)("worked cases under %s", (compiler) => {
  let module;
  let schema;
  beforeAll(() => {
    const generated = generate(serviceOf(cases.valid), { compiler });
    module = generated.load();
    schema = describeProto(generated.dir).getMessage("test.Request");
  });

  test.each(numbered(cases.valid))("$name", ({ request, header, index }) => {
    // fromJson refuses a lone surrogate, which a program can still put in a message.
    const { table_name: tableName = "", ...others } = request;
    const message = create(schema, { ...fromJson(schema, others), tableName });
    expect(module[`call${index}RoutingHeader`](message)).toBe(header ?? undefined);
  });
});

describe.each(compilers)("invalid parameters under %s", (compiler) => {
  const causes = {
    "no variable": "has no variable",
    "two variables": "has more than one variable",
    "nested variable": "has nested braces",
    "unbalanced brace": "has an unbalanced brace",
    "empty key": "has an empty key",
    "empty pattern": "has an empty pattern",
    "empty segment": "has an empty segment",
    "** is not last": 'has "**" before its end',
    "mixed segment": "has a segment that mixes kinds",
    "complex resource ID": "has a segment that mixes kinds",
    "white space": "has white space",
    "no such field; table_name is meant": 'test.Request has no field "tableName"',
    "no field": "no field is named",
    "not a string": ", not a string",
    repeated: 'field "tags" is repeated',
    "table_name is not a message": 'field "table_name" is of type string, not a message',
  };
  let result;
  beforeAll(() => {
    result = compile(serviceOf(cases.invalid.map((entry) => ({ routing: [entry] }))), { compiler });
  });

  test("stop generation with no file and no stack trace", () => {
    expect(result.status).not.toBe(0);
    expect(result.files).toEqual({});
    expect(result.stderr).not.toMatch(/^\s+at /m);
  });

  test.each(numbered(cases.invalid))("$field $path_template: $fault", ({ fault, index }) => {
    const lines = result.stderr.split("\n").filter((line) => line.includes(`.Call${index}:`));
    expect(lines).toHaveLength(1);
    expect(lines[0]).toMatch(
      new RegExp(`test\\.proto:${index + 3}:\\d+: error: test\\.Test\\.Call`),
    );
    expect(lines[0]).toContain(causes[fault]);
  });
});

test.each(cases.valid.filter((entry) => entry.routing))("the oracle agrees on $name", (entry) => {
  const read = (path) => path.split(".").reduce((value, name) => value?.[name], entry.request);
  expect(expectedHeader(entry, read)).toBe(entry.header ?? undefined);
});
