import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { moduleA, moduleB, protoOf, repository, template } from "../../support/repository.js";
import { nodeModules } from "../../support/tools.js";
import { mustRun } from "../../support/workspace.js";

describe.each([
  ["paths", (name) => `{ directory: proto, paths: [proto/${name}] }`],
  ["files", (name) => `{ proto_file: proto/${name}/${name}.proto }`],
  ["types", (name) => `{ directory: proto, types: [${name}.Shop] }`],
])("two templates with one out, and their own %s", (_, input) => {
  const templateFor = (name) => `inputs: [${input(name)}]\n${template}`;

  test("have no orphans in each other's modules, unless one cleans or a proto is gone", () => {
    const repo = repository({
      "buf.gen.yaml": templateFor("a"),
      "b.yaml": templateFor("b"),
      "clean.yaml": `clean: true\n${templateFor("a")}`,
    });
    repo.shell("buf generate; buf generate --template b.yaml");
    expect([[], ["--template=b.yaml"]].map((args) => repo.check(args).status)).toEqual([0, 0]);
    expect(repo.check(["--template=clean.yaml"]).drift).toEqual([`orphan: ${moduleB}`]);
    repo.remove("proto/b");
    expect(repo.check().drift).toEqual([`orphan: ${moduleB}`]);
  });
});

test("two templates may have a folder each, with no buf.yaml", () => {
  const templateFor = (name) => `inputs: [{ directory: ${name} }]\n${template}`;
  const proto = (name) => `syntax = "proto3"; package ${name}; service Shop {}`;
  const repo = repository({
    "buf.gen.yaml": templateFor("one"),
    "two.yaml": templateFor("two"),
    "one/x.proto": proto("x"),
    "two/y.proto": proto("y"),
  });
  repo.remove("buf.yaml");
  repo.shell("buf generate; buf generate --template two.yaml");
  expect(repo.check().status).toBe(0);
});

const protoc = "protoc -Iproto --routing_out=gen a/a.proto";

test.each([
  ["buf generate", "npx buf generate"],
  [protoc, `npx ${protoc}`],
  ...[
    "pnpm exec buf generate",
    "yarn buf generate",
    "npx --no-install buf generate",
    "npx @bufbuild/buf@1 generate",
    "npx -p @bufbuild/buf buf generate",
    "npm exec buf -- generate",
    `yarn run ${protoc}`,
  ].map((command) => [`-- ${command}`, command]),
])("check %s is fixed by %s", (args, fixed) => {
  const { drift, fix } = repository().check(args.split(" "));
  expect(drift[0]).toBe(`missing: ${moduleA}`);
  expect(fix.trimEnd().split("\n").at(-1)).toBe(`  ${fixed}`);
});

test("a folder that is named as a compiler is an input", () => {
  const repo = repository({
    "buf.yaml": "version: v2\nmodules:\n  - path: proto\n  - path: protoc\n",
    "protoc/c.proto": protoOf("c"),
  });
  expect(repo.check(["protoc"]).drift).toEqual(["missing: gen/c-Shop_routing.ts"]);
});

test.each([
  ["-- npx --yes", /name buf or protoc after npx/],
  ["-- pnpm --filter api exec buf generate", /cannot follow "pnpm --filter"/],
])("check %s is refused", (args, message) => {
  const { status, stderr } = repository().check(args.split(" "));
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("a formatter's work, and no other change, brings the advice to exclude the folder", () => {
  const repo = repository({
    "buf.gen.yaml": `${template}    opt: interceptor=grpc-js,messages=protobufjs`,
    "biome.json":
      '{ "javascript": { "formatter": { "quoteStyle": "single", "semicolons": "asNeeded" } } }',
  });
  repo.shell("buf generate");
  repo.write({ "proto/a/a.proto": protoOf("a", "{k=changed/*}") });
  expect(repo.check().stdout).not.toContain("formatter");
  mustRun(repo.dir, [join(nodeModules, ".bin/biome"), "format", "--write", moduleB]);
  expect(repo.check().stdout).toContain("Exclude that folder from the formatter");
});
