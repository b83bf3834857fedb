import { runInNewContext } from "node:vm";
import { fromBinary, ScalarType, toBinary } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { describeProto, evaluate, generate } from "../../support/compile.js";
import { expectedHeader } from "../../support/oracle.js";
import { rulesFileOf, serviceOf } from "../../support/proto-text.js";
import { typeErrors } from "../../support/type-check.js";
import { damaged, encodedMessage } from "./wire-arbitraries.js";

// FUZZ_CASES=1000000 makes a long run, of that many cases for each property.
const numRuns = Number(process.env.FUZZ_CASES ?? 3000);

const numbers =
  "int32 uint32 sint32 fixed32 sfixed32 int64 uint64 sint64 fixed64 sfixed64 float double bool".split(
    " ",
  );
const types = `
  message Request {
    string name = 1;
    Request child = 2;
    Request group = 3 [features.message_encoding = DELIMITED];
    Numbers numbers = 4;
    oneof choice { string title = 5; Request inner = 6; int32 slot = 7; Closed shut = 8; }
    Open open = 9 [features.field_presence = IMPLICIT];
    Closed closed = 10;
    int32 implicit = 2000 [features.field_presence = IMPLICIT];
    bytes data = 11;
    repeated int32 packed = 12;
  }
  message Numbers { ${numbers.map((type, index) => `${type} a_${type} = ${index + 1};`).join(" ")} }
  enum Open { OPEN_UNSPECIFIED = 0; OPEN_ONE = 1; }
  enum Closed { option features.enum_type = CLOSED; CLOSED_ZERO = 0; CLOSED_ODD = -2; }`;

const leaves = ["name", "title", "slot", "shut", "open", "closed", "implicit"];
const url = (fields) => ({ http: [`/v1/${fields.map((field) => `{${field}}`).join("/")}`] });
const rules = [
  ...["", "child.", "group.", "inner.", "child.group.", "group.inner."].map((parent) =>
    url(leaves.map((leaf) => parent + leaf)),
  ),
  url(numbers.map((type) => `numbers.a_${type}`)),
  {
    routing: [
      { field: "name", path_template: "{k=a/*}/**" },
      { field: "inner.name", path_template: "a/{k=*}" },
      { field: "title", verbatim: true },
      { field: "inner.slot", send_default: true },
      { field: "child.title", send_default: true },
    ],
  },
];

let generated;
let functions;
let withNoOption;
let schema;
beforeAll(() => {
  const proto = serviceOf(Array(rules.length).fill({}), types, 'edition = "2023";');
  const file = JSON.stringify(rulesFileOf(rules));
  generated = generate(proto, { options: "messages=binary", rules: file });
  functions = Object.values(generated.load().TestRouting);
  withNoOption = Object.values(generate(proto, { rules: file }).load().TestRouting);
  schema = describeProto(generated.dir).getMessage("test.Request");
});

/** The message that has a path's last field, and that field. Nothing if a parent is unset. */
function find(request, path) {
  let message = request;
  for (const name of path.split(".")) {
    const field = message.fields.find((field) => field.name === name);
    if (!field.message) return [message, field];
    if (!message.isSet(field)) break;
    message = message.get(field);
  }
  return [];
}

function expectedHeaders(bytes) {
  const request = reflect(schema, fromBinary(schema, bytes));
  const read = (path) => {
    const [message, field] = find(request, path);
    return message?.isSet(field) ? String(message.get(field)) : undefined;
  };
  const zero = (path) => {
    const [, field] = find(request, path);
    return field && (field.scalar === ScalarType.STRING ? "" : "0");
  };
  return rules.map((rule) => expectedHeader(rule, read, zero));
}

/** Those of `messages=binary`, which the code for no option must give too. */
function headers(bytes) {
  const all = functions.map((header) => header(bytes));
  expect(withNoOption.map((header) => header(bytes))).toEqual(all);
  return all;
}

describe("fuzz", { timeout: numRuns * 20 }, () => {
  test("any valid encoding gives the headers of the message that protobuf-es decodes", () => {
    const sent = rules.map(() => 0);
    const agrees = fc.property(encodedMessage(schema), (bytes) => {
      const expected = expectedHeaders(bytes);
      // A view into a larger buffer, as Node.js hands them out.
      const view = Buffer.concat([Buffer.from("\n\x01"), bytes, Buffer.from("\n\x01z")]);
      expect(headers(view.subarray(2, -3))).toEqual(expected);
      expect(headers(toBinary(schema, fromBinary(schema, bytes)))).toEqual(expected);
      for (const [index, header] of expected.entries()) sent[index] += header ? 1 : 0;
    });
    fc.assert(agrees, { seed: 2, numRuns });
    expect(Math.min(...sent)).toBeGreaterThan(numRuns / 100);
  });

  test("damaged bytes give a well-formed header or none", () => {
    const anyBytes = fc.oneof(damaged(encodedMessage(schema)), fc.uint8Array());
    const isWellFormed = fc.property(anyBytes, (bytes) =>
      headers(bytes).every((header) => /^([\w.]+=[!-%'-~]*(&|$))*$/.test(header ?? "")),
    );
    fc.assert(isWellFormed, { seed: 3, numRuns });
  });
});

test.each([
  ["a million open groups", Buffer.alloc(1e6, 0x1b)],
  ["a million closed groups", Buffer.concat([Buffer.alloc(1e6, 0x1b), Buffer.alloc(1e6, 0x1c)])],
  ["an endless varint", Buffer.alloc(1e6, 0xff)],
  ["a length beyond the end", Buffer.from([0x0a, 0xff, 0xff, 0xff, 0xff, 0x0f, 0x61])],
  ["zeros", Buffer.alloc(1e6)],
])("%s gives no header", (_, bytes) => {
  expect(headers(bytes).filter(Boolean)).toEqual([]);
});

test("invalid UTF-8 becomes U+FFFD, and a byte order mark stays, with or without Buffer", () => {
  const { source } = generate(serviceOf([url(["table_name"])]), { options: "messages=binary" });
  for (const text of [source, `const globalThis = {};\n${source}`]) {
    const header = evaluate(text).call0RoutingHeader;
    expect(header(Uint8Array.of(0x0a, 3, 0x61, 0xff, 0x62))).toBe("table_name=a%EF%BF%BDb");
    expect(header(Buffer.from("\n\x04\ufeffa"))).toBe("table_name=%EF%BB%BFa");
  }
});

test("bytes from another realm are read", () => {
  expect(headers(runInNewContext("Uint8Array.of(0x0a, 1, 0x61)"))[0]).toBe("name=a");
});

test("a request is encoded once, however many of its fields are read", () => {
  const serializeBinary = vi.fn(() => Uint8Array.of(0x0a, 1, 0x61));
  expect(functions[0]({ serializeBinary })).toBe("name=a");
  expect(serializeBinary).toHaveBeenCalledOnce();
});

test("a request of another kind is an error that names the option", () => {
  expect(() => functions[0]({ name: "a" })).toThrow(/messages=binary needs a Uint8Array/);
});

test("the module imports nothing, and takes only bytes or what can serialize itself", () => {
  expect(generated.source).not.toMatch(/^import /m);
  const consumer = `
    import { call0RoutingHeader } from "./gen/test-Test_routing.js";
    call0RoutingHeader(new Uint8Array());
    call0RoutingHeader({ serializeBinary: () => new Uint8Array() });
    // @ts-expect-error
    call0RoutingHeader({ name: "a" });`;
  expect(typeErrors(generated.dir, { "consumer.ts": consumer })).toEqual([]);
});
