import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { template, valueFor } from "../../support/arbitraries.js";
import { compilers, generate } from "../../support/compile.js";
import { expectedHeader } from "../../support/oracle.js";
import { imports, rpc, rulesFileOf, serviceOf, templates } from "../../support/proto-text.js";
import { typeErrors } from "../../support/type-check.js";

test("a rule gives the same results from a file as from an annotation", () => {
  const field = fc.constantFrom("table_name", "app_profile_id");
  const parameter = fc.record({ field, path_template: fc.option(template(), { nil: undefined }) });
  const url = fc.tuple(field, field).map(([a, b]) => `/v1/{${a}=a/*}/{${b}}:go`);
  const rule = fc.oneof(
    { weight: 4, arbitrary: fc.record({ routing: fc.array(parameter, { maxLength: 4 }) }) },
    fc.record({ http: fc.array(url, { minLength: 1, maxLength: 2 }) }),
  );
  const rules = fc.sample(rule, { seed: 8, numRuns: 200 });
  const annotated = generate(serviceOf(rules)).load();
  const bare = serviceOf(rules.map(() => ({})));
  const fromFile = generate(bare, { rules: stringify(rulesFileOf(rules)) }).load();
  let sent = 0;
  for (const [index, rule] of rules.entries()) {
    const texts = ["a/*", ...(rule.routing ?? []).map((entry) => entry.path_template ?? "**")];
    const value = fc.oneof(...texts.map(valueFor));
    const agrees = fc.property(value, value, (tableName, appProfileId) => {
      const [header, expected] = [fromFile, annotated].map((module) =>
        module[`call${index}RoutingHeader`]({ tableName, appProfileId }),
      );
      expect(header).toBe(expected);
      if (header) sent++;
    });
    fc.assert(agrees, { seed: index, numRuns: 30 });
  }
  expect(sent).toBeGreaterThan(2000);
});

test("random flags agree with the oracle, and leave no code that TypeScript calls dead", () => {
  const parameter = fc.record({
    field: fc.constantFrom("table_name", "app_profile_id", "book.author_name"),
    path_template: fc.constantFrom("{k=**}", "{j=**}", undefined),
    send_default: fc.boolean(),
    verbatim: fc.boolean(),
  });
  const rule = fc.record({ routing: fc.array(parameter, { minLength: 1, maxLength: 4 }) });
  const rules = fc.sample(rule, { seed: 9, numRuns: 150 });
  const bare = serviceOf(rules.map(() => ({})));
  const { dir, load } = generate(bare, { rules: stringify(rulesFileOf(rules)) });
  const module = load();
  const text = fc.option(valueFor("**"), { nil: undefined, freq: 2 });
  for (const [index, rule] of rules.entries()) {
    const agrees = fc.property(text, text, text, fc.boolean(), (a, b, authorName, hasBook) => {
      const request = { tableName: a, appProfileId: b, book: hasBook ? { authorName } : undefined };
      const values = {
        table_name: a,
        app_profile_id: b,
        "book.author_name": hasBook && authorName,
      };
      const zero = (field) => (hasBook || !field.includes(".") ? "" : undefined);
      expect(module[`call${index}RoutingHeader`](request)).toBe(
        expectedHeader(rule, (field) => values[field] || undefined, zero),
      );
    });
    fc.assert(agrees, { seed: index, numRuns: 30 });
  }
  expect(typeErrors(dir)).toEqual([]);
});

describe.each(compilers)("under %s", (compiler) => {
  test("the first source that exists decides, and among files the last rule", () => {
    const key = (name) => templates(`{${name}}`);
    const [inProto, inFile] = [{ http: ["/{table_name}"] }, { http: ["/{app_profile_id}"] }];
    const proto = serviceOf([key("proto"), key("proto"), inProto, inProto, key("proto"), {}]);
    const first = rulesFileOf([key("file"), inFile, inFile, {}, { routing: [] }, key("first")]);
    const second = rulesFileOf([{}, {}, {}, {}, {}, key("second")]);
    second.routing.rules.unshift(
      ...rulesFileOf([{}, {}, {}, {}, {}, key("earlier")]).routing.rules,
    );
    second.routing.rules.push({ selector: "not.In.TheRun", routing_parameters: [{ field: "x" }] });
    const rules = [first, second].map((file) => stringify(file));
    const { load, source, stderr } = generate(proto, { compiler, rules });
    const request = { tableName: "t", appProfileId: "p" };
    expect(Object.values(load().TestRouting).map((header) => header(request))).toEqual([
      ...["file=t", "proto=t", "app_profile_id=p", "table_name=t", undefined, "second=t"],
    ]);
    expect(source).toContain("// table_name: {second} (from rules2.yaml)\n");
    expect(source).toContain("// table_name: {proto}\n");
    expect(stderr).toBe("");
  });
});

const plain = `routing:
  rules:
    - selector: test.Test.Call0
      routing_parameters:
        - field: table_name
          path_template: "{é=**}"
          send_default: true
`;
const json = JSON.stringify(
  rulesFileOf([{ routing: [{ field: "table_name", pathTemplate: "{é=**}", sendDefault: true }] }]),
  null,
  "\t",
).replace("routing_parameters", "routingParameters");

test.each([
  ["JSON in lowerCamelCase", json],
  ["a byte-order mark and CRLF", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
  ["CR", plain.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\ufeff${plain}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${json}`, "utf16le").swap16()],
  ["a Latin-1 comment", Buffer.concat([Buffer.from("# café\n", "latin1"), Buffer.from(plain)])],
  [
    "a merge key",
    `base: &base { field: isbn, send_default: true }\n${plain.replace("send_default: true", "<<: *base")}`,
  ],
])("a file with %s is read", (_, rules) => {
  const { call0RoutingHeader } = generate(serviceOf([{}]), { rules }).load();
  expect([call0RoutingHeader({}), call0RoutingHeader({ tableName: "t" })]).toEqual([
    "%C3%A9=",
    "%C3%A9=t",
  ]);
});

test("a service configuration works as it is", () => {
  const rules = `
type: google.api.Service
config_version: 3
apis:
- name: test.Test
backend:
  rules:
  - selector: 'test.Test.*'
    deadline: 60.0
http:
  fully_decode_reserved_expansion: true
  rules:
  - selector: 'test.Test.*'
    get: '/{isbn}'
  - selector: test.Test.Retired
    get: '/{isbn}'
  - selector: test.Test.Call0
    post: /v1/{table_name=projects/*/operations/*}:wait
    body: '*'
    additional_bindings:
    - custom: { kind: HEAD, path: '/v1/{id}' }
`;
  const { load, stderr } = generate(serviceOf([{}]), { rules });
  expect(load().call0RoutingHeader({ tableName: "a/b", id: 1n })).toBe("table_name=a%2Fb&id=1");
  expect(stderr).toBe("");
});

test("a rules file can name any field of a proto that has no package", () => {
  const { call0RoutingHeader } = generate(
    `syntax = "proto3"; ${imports} message Request { string name = 1; }
     service Test { ${rpc("Call0", {})} }`,
    { rules: JSON.stringify(rulesFileOf([{ routing: [{ field: "name" }] }], "Test")) },
  ).load();
  expect(call0RoutingHeader({ name: "a" })).toBe("name=a");
});
