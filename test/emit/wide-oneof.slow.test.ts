import { expect, test } from "vitest";
import { evaluate, generate, otherPlugin } from "../support/compile.js";
import { serviceOf } from "../support/proto-text.js";
import { typeErrors } from "../support/type-check.js";

const numbers = Array.from({ length: 100 }, (_, index) => index + 1);
const proto = serviceOf(
  [{ routing: numbers.map((n) => ({ field: `op_x${n}.book_name`, path_template: "{book=**}" })) }],
  `message Op { string book_name = 1; }
   message Request { oneof book_op { ${numbers.map((n) => `Op op_x${n} = ${n};`).join(" ")} } }`,
);

const op = { bookName: "b" };
const encoded = Uint8Array.of(7 * 8 + 2, 3, 0x0a, 1, 0x62);
const es = [otherPlugin("es", "gen", "target=ts"), "test_pb"];
const protobufTs = [otherPlugin("ts", "gen", "force_disable_services"), "test"];
const tsProto = (oneof) => [otherPlugin("ts_proto", "gen", `onlyTypes=true,${oneof}`), "test"];

test.each([
  ["", es, { bookOp: { case: "opX7", value: op } }],
  ["", tsProto("oneof=unions"), encoded],
  ["messages=protobuf-es", es, { bookOp: { case: "opX7", value: op } }],
  ["messages=protobuf-ts", protobufTs, { bookOp: { oneofKind: "opX7", opX7: op } }],
  ["messages=protobuf-ts,keep_case=false", protobufTs, { bookOp: { oneofKind: "opX7", opX7: op } }],
  ["messages=ts-proto", tsProto("oneof=properties"), { opX7: op }],
  [
    "messages=ts-proto,oneof=unions-value,keep_case=false",
    tsProto("oneof=unions-value"),
    { bookOp: { $case: "opX7", value: op } },
  ],
  ["messages=protobufjs", tsProto("oneof=properties"), { op_x7: { book_name: "b" } }],
  ["messages=binary", [], encoded],
])("a rule on 100 members of a oneof compiles with %j (%#)", (options, [flags, file], request) => {
  const { dir, files } = generate(proto, { options, flags });
  const type = file ? `import("./gen/${file}.js").Request` : "Uint8Array";
  const consumer = `
    import { call0RoutingHeader } from "./gen/test-Test_routing.js";
    declare const request: ${type};
    call0RoutingHeader(request);`;
  const source = files["test-Test_routing.ts"];
  expect(source.length).toBeLessThan(1000 * numbers.length);
  expect(typeErrors(dir, { "consumer.ts": consumer })).toEqual([]);
  expect(evaluate(source).call0RoutingHeader(request)).toBe("book=b");
});
