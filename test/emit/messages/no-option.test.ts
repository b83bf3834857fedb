import { describe, expect, test } from "vitest";
import { compile, generate } from "../../support/compile.js";
import { serviceOf } from "../../support/proto-text.js";
import { typeErrors } from "../../support/type-check.js";

// The table in test/support/message-libraries has the rest, on each library's own messages.

const headerOf = (rule, types, options) =>
  generate(serviceOf([rule], types), { options }).load().call0RoutingHeader;
const fields = (...names) => ({ routing: names.map((field) => ({ field })) });
const url = (...names) => ({ http: [`/v1/{${names.join("}/{")}}`] });

test.each(["", "messages=protobufjs", "messages=ts-proto"])(
  "%j reads both spellings of a field",
  (options) => {
    const types = "message Request { string table_name = 1; string name = 2; }";
    const header = headerOf(fields("table_name", "name"), types, options);
    expect(header({ table_name: "t", name: "n" })).toBe("table_name=t&name=n");
    expect(header({ tableName: "t", name: "n" })).toBe("table_name=t&name=n");
  },
);

test("keep_case leaves only its own spelling", () => {
  const request = { table_name: "snake", tableName: "camel" };
  const [kept, changed] = [true, false].map((keep) =>
    headerOf(fields("table_name"), undefined, `messages=protobufjs,keep_case=${keep}`),
  );
  expect([kept(request), changed(request)]).toEqual(["table_name=snake", "table_name=camel"]);
  expect(changed({ table_name: "snake" })).toBeUndefined();
});

test("keep_case=true and oneof narrow without messages too", () => {
  const kept = headerOf(fields("table_name"), undefined, "keep_case=true");
  expect([kept({ table_name: "t" }), kept({ tableName: "t" })]).toEqual([
    "table_name=t",
    undefined,
  ]);
  const tagged = headerOf(fields("isbn"), undefined, "oneof=unions");
  expect(tagged({ lookup: { $case: "isbn", isbn: "1" } })).toBe("isbn=1");
  expect(tagged({ isbn: "1" })).toBeUndefined();
});

test("fields of one name in different messages are each read by their own spellings", () => {
  const types = `import "google/protobuf/any.proto";
    message Request { string type_url = 1; Other other = 2; google.protobuf.Any any = 3; }
    message Other { string type_url = 1 [json_name = "link"]; }`;
  const rule = fields("type_url", "other.type_url", "any.type_url");
  const request = { typeUrl: "a", other: { link: "b" }, any: { type_url: "c" } };
  expect(headerOf(rule, types)(request)).toBe("type_url=a&other.type_url=b&any.type_url=c");
  expect(headerOf(rule, types, "messages=protobufjs,keep_case=false")(request)).toBe(
    "type_url=a&any.type_url=c",
  );
});

test("a number in a string field is sent as protobufjs sends it", () => {
  const rule = { routing: [{ field: "table_name", path_template: "{id=*}" }] };
  expect(headerOf(rule)({ tableName: 0 })).toBe("id=0");
});

test.each(["", "messages=ts-proto"])("%j reads a wrapper, bare or as NestJS has it", (options) => {
  const types = `import "google/protobuf/wrappers.proto";
    message Request { google.protobuf.StringValue site = 1; google.protobuf.Int64Value n = 2; }`;
  const header = headerOf(url("site.value", "n.value"), types, options);
  const long = { low: 5, high: 0 };
  expect(header({ site: "eu", n: long })).toBe("site.value=eu&n.value=5");
  expect(header({ site: { value: "eu" }, n: { value: long } })).toBe("site.value=eu&n.value=5");
  expect(header({ site: {}, n: {} })).toBeUndefined();
});

test.each(["", "messages=protobufjs,keep_case=false", "messages=protobufjs,keep_case=true"])(
  "%j reads Any and Value as protobufjs spells them",
  (options) => {
    const types = `import "google/protobuf/any.proto"; import "google/protobuf/struct.proto";
      message Request { google.protobuf.Any payload = 1; google.protobuf.Value label = 2; }`;
    const header = headerOf(fields("payload.type_url", "label.string_value"), types, options);
    expect(header({ payload: { type_url: "x/t" }, label: { stringValue: "s" } })).toBe(
      "payload.type_url=x%2Ft&label.string_value=s",
    );
  },
);

test("a field that is spelt like a getter or a has-method is neither called nor believed", () => {
  const types = `message Request {
    optional string name = 1; optional string get_name = 2;
    optional int32 page = 3; optional bool has_page = 4; }`;
  const source = serviceOf([url("name", "page")], types, 'syntax = "proto2";');
  const header = generate(source).load().call0RoutingHeader;
  // protobuf-es 2 has the defaults of proto2 on the prototype.
  const request = Object.assign(Object.create({ page: 0 }), { getName: "g", hasPage: true });
  expect(header(request)).toBeUndefined();
});

test("the type of a long path grows by its length, and refuses a wrong value at its end", () => {
  const types = "message Request { oneof a_choice { Request next_one = 1; string the_id = 2; } }";
  const rules = [fields(`${"next_one.".repeat(30)}the_id`), fields("next_one.the_id")];
  const { dir, source } = generate(serviceOf(rules, types));
  expect(source.length).toBeLessThan(30_000);
  const consumer = `
    import { call1RoutingHeader as header } from "./gen/test-Test_routing.js";
    header({ next_one: { aChoice: { $case: "theId", theId: "x" } } });
    // @ts-expect-error
    header({ next_one: { the_id: 1 } });
    // @ts-expect-error
    header({ getNextOne: () => ({ getTheId: () => 1 }) });`;
  expect(typeErrors(dir, { "consumer.ts": consumer })).toEqual([]);
});

test("a field that is spelt like another library's oneof is an error", () => {
  const types = `message Request {
    optional string id = 1 [json_name = "bookOp"]; oneof book_op { string title = 2; } }`;
  expect(compile(serviceOf([url("id")], types)).stderr).toMatch(/field "id".*oneof "book_op"/);
  expect(headerOf(url("id"), types, "interceptor=connect")({ id: "1" })).toBe("id=1");
});

describe("two fields that share a spelling", () => {
  const types = `message Request {
    string source = 1 [json_name = "target"]; string target = 2 [json_name = "source"]; string id = 3; }`;

  test.each([fields("source"), url("source")])("are an error where %j reads one", (rule) => {
    const { stderr, files } = compile(serviceOf([rule], types));
    expect(stderr).toMatch(
      /test\.proto:3:\d+: error: .*field "source".*field "target".*\n.*keep_case/,
    );
    expect(files).toEqual({});
  });

  test.each(["interceptor=connect", "keep_case=false", "messages=ts-proto,keep_case=true"])(
    "are told apart with %s",
    (options) => {
      expect(headerOf(url("source"), types, options)({ source: "s", target: "t" })).toBe(
        "source=s",
      );
    },
  );

  test("are an error on the way to a field too", () => {
    const nested = types.replaceAll(/string (?=source|target)/g, "Request ");
    expect(compile(serviceOf([url("source.id")], nested)).stderr).toMatch(
      /error: .*field "source".*field "target"/,
    );
  });

  test("do not matter to a rule that reads neither", () => {
    expect(headerOf(url("id"), types)({ id: "1" })).toBe("id=1");
  });
});
