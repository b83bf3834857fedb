import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  moduleA,
  moduleB,
  protoOf,
  repository,
  repositoryAfter,
} from "../../support/repository.js";
import { npmWrappers } from "../../support/tools.js";

const protoc = (...args) => ["--", "protoc", ...args];
const both = ["a/a.proto", "b/b.proto"];

test.each([
  [["-I", "proto", "--routing_out=gen"], moduleA],
  [["-Iproto", "--routing_out", "my gen"], "my gen/a/a-Shop_routing.ts"],
  [["--proto_path=proto", "--routing_out=target=js,strict=true:gen"], "gen/a/a-Shop_routing.js"],
  [
    ["--proto_path", "proto", "--routing_opt", "target=dts", "--routing_out=gen"],
    "gen/a/a-Shop_routing.d.ts",
  ],
  [["-Iproto", "--plugin", "node_modules/.bin/protoc-gen-routing", "--routing_out=gen"], moduleA],
  [
    ["-Iproto", "--plugin=protoc-gen-r=node_modules/.bin/protoc-gen-routing", "--r_out=gen"],
    moduleA,
  ],
  [["@my args"], moduleA],
])("understands %j", (args, module) => {
  const repo = repository({ "my args": "-I\nproto\n--routing_out=gen\n" });
  const { status, drift, fix } = repo.check(protoc(...args, ...both));
  expect(status).toBe(1);
  expect(drift[0]).toBe(`missing: ${module}`);
  repo.shell(fix);
  expect(repo.check(protoc(...args, ...both)).status).toBe(0);
});

const generated = () =>
  repositoryAfter(`mkdir gen; protoc -Iproto --routing_out=gen ${both.join(" ")}`);

test("reads an argument file from Windows, however long", () => {
  const repo = generated();
  const lines = ["--routing_out=gen", ...Array(5000).fill("-Iproto"), ...both, ""];
  repo.write({ args: `\ufeff${lines.join("\r\n")}` });
  expect(repo.check(protoc("@args")).status).toBe(0);
});

test("runs no other generator, and writes no descriptor set", () => {
  const others = [
    ...[
      "--python_out=gen",
      "--es_out",
      "gen",
      "--es_opt=target=ts",
      "--plugin=protoc-gen-es=/none",
    ],
    ...["-o", "set.binpb", "--include_imports", "--dependency_out=deps.d"],
  ];
  expect(generated().check(protoc("-Iproto", ...others, "--routing_out=gen", ...both)).status).toBe(
    0,
  );
});

test.each([
  [["-Iproto", "a/a.proto"]],
  [["-Iproto", "proto/a/a.proto"]],
  [["-Ia=proto/a:b=proto/b", "-Igoogle=proto/google", "a/a.proto"]],
])("with %j, a proto that was left out has no orphan, unless it is gone", (args) => {
  const repo = generated();
  const check = () => repo.check(protoc("--routing_out=gen", ...args));
  expect(check().status).toBe(0);
  repo.write({ "proto/a/a.proto": protoOf("a", undefined, "") });
  expect(check().drift).toEqual([`orphan: ${moduleA}`]);
  repo.remove("proto/b/b.proto");
  expect(check().drift).toEqual([`orphan: ${moduleA}`, `orphan: ${moduleB}`]);
});

test("a proto of --descriptor_set_in exists too", () => {
  const repo = generated();
  repo.shell(`protoc -Iproto --include_imports -oset.binpb ${both.join(" ")}`);
  repo.remove("proto");
  const args = protoc("--descriptor_set_in=set.binpb", "--routing_out=gen", "a/a.proto");
  expect(repo.check(args).status).toBe(0);
});

test.each([
  [["-Iproto", "--routing_out=gen", "nowhere.proto"], /nowhere\.proto.*protoc failed/s],
  [["-Iproto", "--es_out=gen", "a/a.proto"], /does not run this plugin; add --routing_out/],
  [["-Iproto", "--routing_out=gen", "google/api/http.proto"], /nothing was generated/],
  [["--routing_out=gen", "--version"], /protoc ended without compiling/],
  [["@nowhere"], /cannot read nowhere/],
])("could not check %j", (args, message) => {
  const { status, stderr } = generated().check(protoc(...args));
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("starts the script behind one of npm's Windows shims, not a shell", () => {
  const repo = generated();
  repo.remove("node_modules/.bin/protoc");
  symlinkSync(npmWrappers.protoc, join(repo.dir, "node_modules/.bin/protoc"));
  repo.write({
    "tools/protoc.cmd": '@ECHO off\r\n"%_prog%"  "%dp0%\\..\\node_modules\\.bin\\protoc" %*\r\n',
  });
  repo.shell("chmod +x tools/protoc.cmd");
  const args = ["--", "tools/protoc.cmd", "-Iproto", "--routing_out=gen", ...both];
  expect(repo.check(args).status).toBe(0);
});
