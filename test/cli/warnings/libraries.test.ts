import { describe, expect, onTestFinished, test } from "vitest";
import { choosePlan, splitCommand } from "../../../src/cli/toolchain/choose-plan.js";
import { withSandbox } from "../../../src/cli/toolchain/sandbox.js";
import { describeWarning, findWarnings } from "../../../src/cli/warnings/find-warnings.js";
import { repository } from "../../support/repository.js";

const v2 = (opt, ...others) =>
  JSON.stringify({
    version: "v2",
    plugins: [
      ...others.map((other) => ({ ...other, out: "gen" })),
      { local: "protoc-gen-routing", out: "gen", strategy: "all", ...(opt && { opt }) },
    ],
  });
const tsProto = (...opt) => ({ local: "protoc-gen-ts_proto", opt });
const es = { remote: "buf.build/bufbuild/es:v2.2.0" };
const protobufTs = (opt) => ({ remote: "buf.build/community/timostamm-protobuf-ts", opt });

/** From the plan alone, since these warnings need no run of the compiler. */
async function warningsOf(args, files) {
  const start = process.cwd();
  process.chdir(repository(files).dir);
  onTestFinished(() => process.chdir(start));
  const { own, command } = splitCommand(args);
  const warnings = await withSandbox((sandbox) =>
    findWarnings(choosePlan(own, command, "check", sandbox), []),
  );
  return warnings.map((warning) => describeWarning(warning).join("\n"));
}

const deleted = (text) => /Delete (.*) from the options/.exec(text)[1];

describe("an option that rules out the library draws a warning that says to delete it", () => {
  test.each([
    [
      "target=js,messages=protobuf-es",
      [tsProto(), { local: "protoc-gen-go" }],
      "messages=protobuf-es",
    ],
    [
      "messages=ts-proto,oneof=properties,keep_case=false",
      [{ remote: "buf.build/community/stephenh-ts-proto", opt: "oneof=unions,snakeToCamel=json" }],
      "oneof=properties and keep_case=false",
    ],
    ["messages=ts-proto,keep_case=true", [es, tsProto("snakeToCamel=keys_json")], "keep_case=true"],
    ["messages=ts-proto,oneof=unions", [tsProto("optionsFile=o.json")], "oneof=unions"],
    ["messages=ts-proto,keep_case=true", [tsProto("useJsonName=true")], "keep_case=true"],
    [
      "messages=ts-proto,oneof=unions",
      [es, { remote: "buf.build/connectrpc/query-es" }],
      "messages=ts-proto and oneof=unions",
    ],
    [
      "interceptor=protobuf-ts,keep_case=false",
      [protobufTs("use_proto_field_name")],
      "keep_case=false",
    ],
    ["interceptor=grpc-js,messages=ts-proto", [{ protoc_builtin: "js" }], "messages=ts-proto"],
    [
      "messages=protobufjs,keep_case=true",
      [{ local: ["npx", "protoc-gen-pbjs"] }],
      "keep_case=true",
    ],
  ])("%s beside %j", async (opt, others, fix) => {
    const files = { "buf.gen.yaml": v2(opt, ...others), "o.json": '{"oneof": "unions-value"}' };
    expect((await warningsOf([], files)).map(deleted)).toEqual([fix]);
  });

  test.each([
    "{ name: ts, path: node_modules/ts-proto/protoc-gen-ts_proto, out: gen }",
    "{ plugin: ts_proto, out: gen }",
    "{ plugin: 'buf.build/community/stephenh-ts-proto:v2.6.1', out: gen }",
  ])("in a v1 template with %s", async (entry) => {
    const text = `version: v1\nplugins: [${entry}, { name: routing, out: gen, opt: messages=protobuf-es }]`;
    expect(await warningsOf([], { "buf.gen.yaml": text })).toEqual([
      expect.stringMatching(/^warning: ts-proto .* Delete messages=protobuf-es /s),
    ]);
  });

  test.each([
    [["--ts_proto_out=oneof=unions:gen"]],
    [
      [
        "--plugin=protoc-gen-ts=bin/protoc-gen-ts_proto",
        "--ts_out=gen",
        "--ts_opt",
        "oneof=unions",
      ],
    ],
  ])("on the protoc command line %j", async (other) => {
    const ours = "--routing_out=messages=ts-proto,oneof=properties:gen";
    const args = ["--", "protoc", "-Iproto", ...other, ours, "a/a.proto"];
    expect((await warningsOf(args)).map(deleted)).toEqual(["oneof=properties"]);
  });
});

test.each([
  ["no option is given", "", [tsProto("useJsonName=true,oneof=unions")]],
  ["google-protobuf needs none either", "interceptor=grpc-js", [{ protoc_builtin: "js" }]],
  ["only the library is given", "messages=ts-proto", [tsProto("oneof=unions,snakeToCamel=false")]],
  ["protobuf-ts keeps the names", "interceptor=protobuf-ts", [protobufTs("use_proto_field_name")]],
  ["one of two fits", "messages=ts-proto,oneof=unions", [es, tsProto("oneof=unions")]],
  ["there is no message plugin", "messages=ts-proto", [{ local: "protoc-gen-connect-es" }]],
  ["a name is ambiguous", "messages=protobuf-ts", [es, { local: "protoc-gen-ts" }]],
  [
    "a script may make the messages",
    "messages=protobuf-es",
    [tsProto(), { local: "scripts/messages.sh" }],
  ],
  ["bytes are read", "messages=binary", [tsProto()]],
  ["proto-loader needs no plugin", "messages=protobufjs", [tsProto("nestJs=true")]],
  ["Connect's messages come from elsewhere", "interceptor=connect", [tsProto()]],
  ["options cannot be read", "messages=protobuf-es", [tsProto("optionsFile=none.json")]],
])("there is no warning where %s", async (_, opt, others) => {
  expect(await warningsOf([], { "buf.gen.yaml": v2(opt, ...others) })).toEqual([]);
});

test("a warning fails only --strict, is annotated on GitHub, and goes with its fix", () => {
  const repo = repository();
  repo.shell(`buf generate --template '${v2("messages=protobuf-es")}'`);
  repo.write({ "buf.gen.yaml": v2("messages=protobuf-es", tsProto()) });
  const { status, stdout } = repo.check([], { GITHUB_ACTIONS: "true" });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^::warning title=protoc-gen-routing::ts-proto .*%0A.*\n.*are current/s);
  expect(repo.check(["--strict"]).status).toBe(1);

  repo.shell(`buf generate --template '${v2("")}'`);
  repo.write({ "buf.gen.yaml": v2("", tsProto()) });
  expect(repo.check(["--strict", "--", "buf", "generate"]).status).toBe(0);
});
