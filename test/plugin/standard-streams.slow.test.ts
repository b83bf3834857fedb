import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  CodeGeneratorRequestSchema,
  CodeGeneratorResponseSchema,
  FileDescriptorSetSchema,
} from "@bufbuild/protobuf/wkt";
import { beforeAll, expect, test } from "vitest";
import { readCodegenRequest } from "../../src/plugin/codegen-request/read.js";
import { describeProto, generate } from "../support/compile.js";
import { serviceOf, templates } from "../support/proto-text.js";
import { pluginPath, root } from "../support/tools.js";
import { run } from "../support/workspace.js";

let request;
let expected;
beforeAll(() => {
  const rules = Array.from({ length: 3000 }, (_, n) => templates(`a${n}/{k}`));
  const { dir, source } = generate(serviceOf(rules));
  describeProto(dir);
  const { file } = fromBinary(FileDescriptorSetSchema, readFileSync(join(dir, "set.binpb")));
  const message = create(CodeGeneratorRequestSchema, {
    fileToGenerate: ["test.proto"],
    protoFile: file,
  });
  request = toBinary(CodeGeneratorRequestSchema, message);
  expected = source;
});

test.each([
  ["nothing", () => ""],
  ["text", () => 'syntax = "proto3";\nmessage A {}\n'],
  ["JSON", () => JSON.stringify({ fileToGenerate: ["test.proto"] })],
  ["zeros", () => Buffer.alloc(100)],
  ["ones", () => Buffer.alloc(100, 0xff)],
  ["half a request", () => request.subarray(0, request.length >> 1)],
  ["all but a byte", () => request.subarray(0, -1)],
  ["only the file names", () => request.subarray(0, 2 + "test.proto".length)],
])("%s on standard input gives one line and a failure", (_, input) => {
  const { status, stdout, stderr } = run(root, [pluginPath], { input: input() });
  expect(stderr).toMatch(
    /^protoc-gen-routing: standard input is not a CodeGeneratorRequest: .+\n$/,
  );
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
});

test.each([1, 7, 4096])("a request is read alike in pieces of %i bytes", async (size) => {
  async function* pieces() {
    for (let at = 0; at < request.length; at += size) yield request.subarray(at, at + size);
  }
  const { proto } = await readCodegenRequest(pieces());
  expect(Buffer.compare(toBinary(CodeGeneratorRequestSchema, proto), request)).toBe(0);
});

test("a large response reaches a slow reader whole", async () => {
  const child = spawn(pluginPath);
  child.stdin.end(request);
  await once(child.stdout, "readable");
  await sleep(500);
  const response = fromBinary(CodeGeneratorResponseSchema, await buffer(child.stdout));
  expect(expected.length).toBeGreaterThan(1_000_000);
  expect(response.file[0].content === expected).toBe(true);
});

test("a closed output pipe gives one line and a failure", async () => {
  const child = spawn(pluginPath);
  child.stdout.destroy();
  child.stdin.end(request);
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect(stderr).toMatch(/^protoc-gen-routing: cannot write the response: .+\n$/);
  expect(status).toBe(1);
});

test("a template that is not UTF-8, which no compiler sends, is an error of its RPC", () => {
  const input = Buffer.from(request);
  input[input.indexOf("a7/{k}")] = 0xe9;
  const { stdout } = run(root, [pluginPath], { input, encoding: "buffer" });
  const { error, file } = fromBinary(CodeGeneratorResponseSchema, stdout);
  expect(error).toMatch(/^test\.proto: error: test\.Test\.Call7: its option cannot be decoded/);
  expect(file).toEqual([]);
});

test("descriptors that do not block are waited for", async () => {
  // Opening a pipe as a stream makes its descriptor non-blocking, as some parents leave it.
  const program =
    "process.stdin; process.stdout._handle.setBlocking(false); require(process.argv[1])";
  const child = spawn(process.execPath, ["-e", program, pluginPath]);
  child.stdin.write(request.subarray(0, 1000));
  await sleep(1000);
  child.stdin.end(request.subarray(1000));
  await once(child.stdout, "readable");
  await sleep(200);
  const response = fromBinary(CodeGeneratorResponseSchema, await buffer(child.stdout));
  expect(response.file[0].content === expected).toBe(true);
});
