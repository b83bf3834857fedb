import { readFileSync } from "node:fs";
import { join } from "node:path";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { CodeGeneratorRequestSchema, EmptySchema } from "@bufbuild/protobuf/wkt";
import { expect, test } from "vitest";
import { readCodegenRequest } from "../../src/plugin/codegen-request/read.js";
import { runPlugin } from "../../src/plugin/plugin.js";
import { googleApi } from "../support/compile.js";
import { messages, serviceOf, templates } from "../support/proto-text.js";
import { protoc } from "../support/tools.js";
import { emptyFolder, mustRun, readFiles } from "../support/workspace.js";
import { diagnosticCases } from "./diagnostic-cases.js";

const types = messages.replace("Kind kind", "Request next = 11; Empty empty = 12; Kind kind");
const plain = `${serviceOf([{}], types)} message Empty {}`;
const accented = `${serviceOf([templates("é/{k}")], types)} message Empty {}`;
const protos = {
  plain: { "test.proto": plain },
  "with the field": { "test.proto": plain.replace("Empty {}", "Empty { string name = 1; }") },
  "in UTF-8": { "test.proto": accented },
  "in Latin-1": { "test.proto": accented },
  "with swapped JSON names": {
    "test.proto": serviceOf(
      [{ routing: [{ field: "a" }] }],
      'message Request { string a = 1 [json_name = "b"]; string b = 2 [json_name = "a"]; }',
    ),
  },
  "with both services": { "test.proto": `${plain} service TEST {}` },
  "with one service": {
    "test.proto": plain,
    "other.proto": 'syntax = "proto3"; package test; service TEST {}',
  },
};

const compiled = new Map();
function descriptorsOf(name) {
  if (!compiled.has(name)) {
    const dir = emptyFolder({ ...googleApi, ...protos[name] });
    mustRun(dir, [protoc, "--include_imports", "-oset.binpb", ...Object.keys(protos[name])]);
    const set = readFileSync(join(dir, "set.binpb"));
    // This protoc crashes on such an option, so the bytes are changed afterwards.
    if (name === "in Latin-1") set.write("éé", set.indexOf("é/{k}"), "latin1");
    compiled.set(name, set);
  }
  return compiled.get(name);
}

/** All that the plugin says, and how many files it gives. It must leave the rules files alone. */
async function outcomeOf(input) {
  const isOneFile = typeof input === "string" || Buffer.isBuffer(input);
  const { rules = [], proto = "plain", options = "" } = isOneFile ? { rules: [input] } : input;
  const dir = emptyFolder(
    Object.fromEntries(
      [...rules.entries()].filter(([, text]) => text).map(([n, text]) => [`${n}.yaml`, text]),
    ),
  );
  const before = readFiles(dir);
  const request = create(CodeGeneratorRequestSchema, {
    fileToGenerate: Object.keys(protos[proto]),
    parameter: [options, ...rules.map((_, n) => `rules=${dir}/${n}.yaml`)].filter(Boolean).join(),
  });
  // A set's files have the number 1, and a request's have 15. Their text need not be UTF-8.
  const files = fromBinary(EmptySchema, descriptorsOf(proto)).$unknown;
  request.$unknown = files.map((field) => ({ ...field, no: 15 }));
  const said = [];
  const { error, file } = await runPlugin(
    await readCodegenRequest([toBinary(CodeGeneratorRequestSchema, request)]),
    (text) => said.push(text),
  );
  expect(readFiles(dir)).toEqual(before);
  return { said: [...said, error].join(""), files: file.length };
}

test.each(diagnosticCases)("%s", async (advice, wrong, followed) => {
  expect((await outcomeOf(wrong)).said).toContain(advice);
  const { said, files } = await outcomeOf(followed);
  expect(said).toBe("");
  expect(files).toBeGreaterThan(0);
});

test.each(["omap", "pairs"])("the tag !!%s is refused with its place", async (tag) => {
  const { said } = await outcomeOf(`routing:\n  rules: !!${tag}\n    - selector: a.B.C\n`);
  expect(said).toMatch(new RegExp(`0\\.yaml:[23]:\\d+: error: the YAML tag !!${tag} is not`));
});

test.each([
  "set { a }",
  "binary aGk=",
  "timestamp 2001-12-14",
  "seq a",
  "map [a]",
  "merge <<",
  "int x",
])("a value with the tag !!%s gets a located message", async (value) => {
  for (const text of [`routing: !!${value}`, `routing: { rules: [{ selector: !!${value} }] }`]) {
    expect((await outcomeOf(text)).said).toMatch(/^\S+0\.yaml:1:\d+: error: /);
  }
});
