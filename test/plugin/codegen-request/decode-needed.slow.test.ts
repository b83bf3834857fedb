import { readFileSync } from "node:fs";
import { join } from "node:path";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { CodeGeneratorRequestSchema, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeNeeded } from "../../../src/plugin/codegen-request/decode-needed.js";
import {
  decodeWhole,
  readEncodedCodegenRequest,
} from "../../../src/plugin/codegen-request/read.js";
import { runPlugin } from "../../../src/plugin/plugin.js";
import { generate, googleApi } from "../../support/compile.js";
import { imports, rpc, rulesFileOf } from "../../support/proto-text.js";
import { protoc } from "../../support/tools.js";
import { emptyFolder, mustRun, writeFiles } from "../../support/workspace.js";

// Random schemas give the same files and diagnostics, whether or not all of them is decoded.

const names = ["name", "parent", "item", "kind", "id"];
const types = [
  ...["string", "string", "int64", "bool", "bytes", "Kind", "M0.Inner.Deep", "other.Shared"],
  ...["M0", "M1", "M2", "M0.Inner", "M0.Inner", "google.protobuf.StringValue"],
];
const field = fc.record({
  type: fc.constantFrom(...types),
  shape: fc.constantFrom(
    "plain",
    "plain",
    "plain",
    "oneof",
    "oneof",
    "optional",
    "repeated",
    "map",
  ),
  hasOption: fc.boolean(),
});
const message = fc.record({ fields: fc.tuple(...names.map(() => field)), isLegacy: fc.boolean() });
const path = fc
  .array(fc.constantFrom(...names, ...names, ...names, "value", "nmae"), {
    minLength: 1,
    maxLength: 3,
  })
  .map((parts) => parts.join("."));
const url = fc
  .array(fc.tuple(path, fc.constantFrom("}", "=a/*}", "}", "=a/*}", "")), { maxLength: 2 })
  .map((variables) => variables.map(([text, end]) => `/{${text}${end}`).join("") || "/");
const http = fc.record({ http: fc.array(url, { minLength: 1, maxLength: 2 }) });
const routing = fc.record({ routing: path.map((text) => [{ field: text }]) });
const seldom = (rule, weight) => fc.oneof({ arbitrary: fc.constant({}), weight }, rule);
const schema = fc.record({
  syntax: fc.constantFrom("proto2", "proto3", "2023"),
  messages: fc.tuple(message, message, message, message, message),
  rpcs: fc.tuple(...[0, 1, 2].map(() => fc.oneof({ arbitrary: http, weight: 5 }, routing))),
  inFile: fc.tuple(...[0, 1, 2].map(() => seldom(fc.oneof(http, http, routing), 12))),
});

const inputs = ["M0", "M1", "M0.Inner"];

/** The paths from a message to a field that can be sent, some levels deep. */
function soundPaths(messages, type, depth = 3) {
  if (type.endsWith("StringValue")) return ["value"];
  const { fields = [] } =
    (depth > 0 && messages[["M0", "M1", "M2", "M0.Inner"].indexOf(type)]) || {};
  return fields.flatMap(({ type, shape }, index) => {
    if (shape === "repeated" || shape === "map") return [];
    if (/^(string|int64|bool|Kind|.*Deep)$/.test(type)) return [names[index]];
    return soundPaths(messages, type, depth - 1).map((rest) => `${names[index]}.${rest}`);
  });
}

/** A mistake has a whole type decoded, so two schemas in three get rules without any. */
function withSoundRules(drawn, n) {
  if (n % 3 === 0) return drawn;
  const rules = (step) =>
    inputs.map((input, index) => {
      const paths = soundPaths(drawn.messages, input).filter(
        (_, at) => (at + n + index) % step === 0,
      );
      return { http: ["/", ...paths.map((text) => `/{${text}=a/*}`)] };
    });
  return { ...drawn, rpcs: rules(3), inFile: n % 10 === 1 ? rules(2).slice(0, 1) : [] };
}

function body({ fields, isLegacy }, syntax, usable = types) {
  const declare = ({ type: wanted, shape, hasOption }, index) => {
    const type = usable.includes(wanted) ? wanted : "string";
    const optional = syntax === "proto2" || (shape === "optional" && syntax === "proto3");
    const lead =
      { oneof: "", repeated: "repeated", map: "" }[shape] ?? (optional ? "optional" : "");
    const isSingle = shape === "plain" && syntax === "2023";
    const standard = {
      int64: shape !== "map" && "jstype = JS_STRING",
      bool: isSingle && "features.field_presence = EXPLICIT",
      M1: isSingle && "features.message_encoding = DELIMITED",
    }[type];
    const options = hasOption ? `[${standard ? `${standard}, ` : ""}(other.note) = "n"]` : "";
    const text = `${lead} ${shape === "map" ? `map<string, ${type}>` : type} ${names[index]} = ${index + 1} ${options};`;
    return { text, isMember: shape === "oneof" };
  };
  const declared = fields.map(declare);
  const [members, others] = [true, false].map((which) =>
    declared
      .filter(({ isMember }) => isMember === which)
      .map(({ text }) => text)
      .join("\n"),
  );
  const option =
    isLegacy && syntax === "2023" ? "option features.json_format = LEGACY_BEST_EFFORT;" : "";
  return `${option} ${others} ${members && `oneof pick { ${members} }`}`;
}

function protosOf({ syntax, messages, rpcs }, id) {
  const head =
    syntax === "2023"
      ? 'edition = "2023"; option features.field_presence = IMPLICIT;'
      : `syntax = "${syntax}";`;
  return {
    [`${id}/other.proto`]: `syntax = "proto2"; package ${id}.other;
      import "google/protobuf/descriptor.proto";
      extend google.protobuf.FieldOptions { optional string note = ${50_000 + Number(id.slice(1))}; }
      enum Closed { ONE = 1; TWO = 2; }
      message Shared { ${body(messages[4], "proto2", ["int64", "bool"]).replace(/\bbool(?= )/, "Closed")} }
      service Imported { rpc Get(Shared) returns (Shared); }`,
    [`${id}/test.proto`]: `${head} package ${id}; ${imports}
      import "${id}/other.proto"; import "google/protobuf/wrappers.proto";
      service Test { ${rpcs.map((rule, n) => rpc(`Call${n}`, { ...rule, input: inputs[n] })).join("\n")} }
      enum Kind { NONE = 0; SOME = 1; }
      message M0 {
        ${body(messages[0], syntax)}
        message Inner { ${body(messages[3], syntax)} enum Deep { A = 0; B = 5; } }
      }
      message M1 { ${body(messages[1], syntax)} }
      message M2 { ${body(messages[2], syntax)} }`,
  };
}

async function outcome(bytes, decode) {
  const warnings = [];
  const response = await runPlugin(
    await readEncodedCodegenRequest([bytes]),
    (text) => warnings.push(text),
    decode,
  );
  return {
    warnings,
    error: response.error,
    files: response.file.map(({ name, content }) => [name, content]),
  };
}

const countFields = (messages) =>
  messages.reduce((sum, { field, nestedType }) => sum + field.length + countFields(nestedType), 0);

test("output and diagnostics are those of the whole request", async () => {
  const schemas = fc
    .sample(schema, {
      seed: 1,
      numRuns: Number(process.env.FUZZ_CASES ?? 300),
      unbiased: true,
    })
    .map(withSoundRules);
  const dir = emptyFolder(
    Object.assign({ ...googleApi }, ...schemas.map((one, n) => protosOf(one, `p${n}`))),
  );
  writeFiles(dir, { inputs: schemas.map((_, n) => `p${n}/test.proto`).join("\n") });
  mustRun(dir, [protoc, "--include_imports", "--include_source_info", "-oset.binpb", "@inputs"]);
  const { file } = fromBinary(FileDescriptorSetSchema, readFileSync(join(dir, "set.binpb")));
  const google = file
    .filter(({ name }) => name.startsWith("google/"))
    .map((one) => ({ ...one, sourceCodeInfo: undefined }));
  const libraries = ["protobuf-es", "binary", "ts-proto,oneof=unions", "protobuf-ts", "protobufjs"];

  const seen = { errors: 0, warnings: 0, files: 0, cut: 0 };
  for (const [n, { inFile }] of schemas.entries()) {
    writeFiles(dir, { "rules.json": JSON.stringify(rulesFileOf(inFile, `p${n}.Test`)) });
    const request = create(CodeGeneratorRequestSchema, {
      fileToGenerate: [`p${n}/test.proto`],
      parameter: `messages=${libraries[n % libraries.length]},rules=${join(dir, "rules.json")}`,
      protoFile: [...google, ...file.filter(({ name }) => name.startsWith(`p${n}/`))],
    });
    const bytes = toBinary(CodeGeneratorRequestSchema, request);
    const expected = await outcome(bytes, decodeWhole);
    const counting = (...args) => {
      const decoded = decodeNeeded(...args);
      const [all, kept] = [request, decoded.proto].map(({ protoFile }) =>
        countFields(protoFile.at(-1).messageType),
      );
      seen.cut += Number(kept < all);
      return decoded;
    };
    expect(await outcome(bytes, counting), `schema ${n}`).toEqual(expected);
    seen.errors += Number(expected.error.includes(": error: "));
    seen.warnings += Number(expected.warnings.length > 0);
    seen.files += expected.files.length;
  }
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(schemas.length / 10);
}, 600_000);

test("a rules file can name any field of a proto that has no package", () => {
  const { call0RoutingHeader } = generate(
    `syntax = "proto3"; ${imports} message Request { string name = 1; }
     service Test { ${rpc("Call0", {})} }`,
    { rules: JSON.stringify(rulesFileOf([{ routing: [{ field: "name" }] }], "Test")) },
  ).load();
  expect(call0RoutingHeader({ name: "a" })).toBe("name=a");
});
