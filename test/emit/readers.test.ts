import { expect, test } from "vitest";
import { generate } from "../support/compile.js";
import { serviceOf } from "../support/proto-text.js";
import { typeErrors } from "../support/type-check.js";

const url = (input, name) => ({ input, http: [`/v1/{${name}}`] });
const wrappers = 'import "google/protobuf/wrappers.proto";';

test("a wrapper's bare NaN is not taken for an unset parent", () => {
  const types = `${wrappers} message A { google.protobuf.DoubleValue ratio = 1; }`;
  const { call0RoutingHeader } = generate(serviceOf([url("A", "ratio.value")], types)).load();
  expect(call0RoutingHeader({ ratio: Number.NaN })).toBe("ratio.value=NaN");
});

test("a wrapper may be one RPC's request, and a bare field of another's", () => {
  const rules = [url("google.protobuf.StringValue", "value"), url("A", "site.value")];
  const types = `${wrappers} message A { google.protobuf.StringValue site = 1; }`;
  const { dir, load } = generate(serviceOf(rules, types));
  const { call0RoutingHeader, call1RoutingHeader } = load();
  expect(call0RoutingHeader({ value: "a" })).toBe("value=a");
  expect(call1RoutingHeader({ site: "b" })).toBe("site.value=b");
  expect(typeErrors(dir)).toEqual([]);
});

test("oneofs of one name in two messages are each read by their own numbers", () => {
  const types = `message A { oneof pick { string id = 1; string x = 2; } }
    message B { oneof pick { string id = 1; string y = 3; } string z = 2; }`;
  const module = generate(serviceOf([url("A", "id"), url("B", "id")], types)).load();
  const idAndThenField2 = Buffer.from("\x0a\x01a\x12\x01b");
  expect(module.call0RoutingHeader(idAndThenField2)).toBeUndefined();
  expect(module.call1RoutingHeader(idAndThenField2)).toBe("id=a");
});

test.each(["protobuf-es", "protobuf-ts"])("with %s, a module has no code for bytes", (library) => {
  const sourceWith = (options) => generate(serviceOf([url("Request", "id")]), { options }).source;
  expect(sourceWith(`messages=${library}`)).not.toContain("isEncoded");
  expect(sourceWith("")).toContain("isEncoded");
});

test("a type that is too long for a signature is named after its own RPC", () => {
  const rule = {
    routing: ["book.author_name", "app_profile_id", "isbn"].map((field) => ({ field })),
  };
  const { source } = generate(serviceOf([rule, rule]), { options: "messages=protobuf-es" });
  expect(source.match(/(?<=request: )\w+/g)).toEqual(["Call0Fields", "Call1Fields"]);
});
