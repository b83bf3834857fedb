import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import {
  moduleA,
  moduleB,
  protoOf,
  repository,
  repositoryAfter,
  template,
} from "../../support/repository.js";
import { npmWrappers, pluginPath } from "../../support/tools.js";

const generated = (files, tools) => repositoryAfter("buf generate", files, tools);

describe("templates as people write them", () => {
  const v2 = (...entries) =>
    `version: v2\nplugins:\n${entries.map((entry) => `  - { ${entry} }\n`).join("")}`;
  const into = (out) => `local: protoc-gen-routing, out: ${out}, strategy: all`;
  const ours = into("gen");

  test.each([
    ["v1 by name", "version: v1\nplugins:\n  - { name: routing, out: gen, opt: target=js }"],
    ["v1 by plugin", "version: v1\nplugins:\n  - { plugin: routing, out: gen, strategy: all }"],
    [
      "v1 by path",
      "version: v1\nplugins:\n  - { plugin: r, path: [node, node_modules/.bin/protoc-gen-routing], out: gen }",
    ],
    ["a path", v2("local: node_modules/.bin/protoc-gen-routing, out: ./gen/")],
    [
      "npx",
      v2(
        "local: [npx, protoc-gen-routing], out: gen, opt: [target=js, strict=true], strategy: all",
      ),
    ],
    ["clean", `clean: true\n${v2(ours)}`],
    [
      "inputs",
      `inputs:\n  - { directory: proto, paths: [proto/a] }\n${v2(`${ours}, include_imports: true`)}`,
    ],
    ["entries that share an out", v2(ours, `${into("gen/.")}, opt: target=js`)],
    ["one out inside another", v2(ours, `${into("gen/js")}, opt: target=js`)],
    ["the repository as out", v2(into("."))],
    ["an out that looks like a number", v2(into("1.10"))],
    ["anchors", `version: v2\nplugins:\n  - &base { ${ours} }\n  - { <<: *base, opt: target=js }`],
    [
      "a byte-order mark, comments and CRLF",
      `\ufeff# mine\n${template}`.replaceAll("\n", " # x\r\n"),
    ],
    ["CR line ends", template.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${template}`, "utf16le")],
  ])("%s", (_, text) => {
    const asInstalled = { ...npmWrappers, "protoc-gen-routing": pluginPath };
    const repo = generated(
      { "buf.gen.yaml": text },
      /\[(node|npx),/.test(text) ? asInstalled : undefined,
    );
    const env = { PATH: repo.shellPath };
    expect(repo.check([], env)).toMatchObject({ status: 0, stderr: "" });
    repo.write({ "proto/a/a.proto": protoOf("a", "{k=changed/*}") });
    const { drift } = repo.check([], env);
    expect(new Set(drift.map((line) => line.replace(/ .*\/|_routing.*/g, "")))).toEqual(
      new Set(["stale:a-Shop"]),
    );
  });

  test("other plugins are not run", () => {
    const repo = generated();
    const others = ["local: not-installed, out: gen", "remote: localhost/none/routing, out: gen"];
    repo.write({ "buf.gen.yaml": `clean: true\n${v2(...others, ours)}` });
    expect(repo.check().status).toBe(0);
  });

  test.each([
    [["--template", "other.yaml"], "other/a"],
    [
      [`--template={"version":"v2","plugins":[{"local":"protoc-gen-routing","out":"inline"}]}`],
      "inline/a",
    ],
    [["-o", "base dir", "--clean"], "base dir/gen/a"],
    [["--", "buf", "generate", "--output=base"], "base/gen/a"],
  ])("the arguments %j", (args, folder) => {
    const repo = repository({ "other.yaml": template.replace("out: gen", "out: other") });
    const { drift, fix } = repo.check(args);
    expect(drift[0]).toBe(`missing: ${folder}/a-Shop_routing.ts`);
    repo.shell(fix);
    expect(repo.check(args).status).toBe(0);
  });
});

describe.each([
  [["--path", "proto/a"], ""],
  [["--exclude-path=proto/b"], "inputs:\n  - directory: proto\n"],
  [["proto/a/a.proto"], ""],
])("a run narrowed by %j", (args, inputs) => {
  test("has as orphans only the modules of deleted protos and of its own files", () => {
    const repo = generated({ "buf.gen.yaml": `clean: true\n${inputs}${template}` });
    expect(repo.check(args).status).toBe(0);
    repo.write({ "proto/a/a.proto": protoOf("a", undefined, "") });
    expect(repo.check(args).drift).toEqual([`orphan: ${moduleA}`]);
    repo.remove("proto/b/b.proto");
    expect(repo.check(args).drift).toEqual([`orphan: ${moduleA}`, `orphan: ${moduleB}`]);
  });
});

test.each([
  [["--path", "proto/a"], "clean: true\n"],
  [["proto/a/a.proto"], "clean: true\n"],
  [["--path", "proto/a", "--clean"], ""],
])("fixing a run narrowed by %j keeps the modules that it leaves out", (args, clean) => {
  const repo = generated({ "buf.gen.yaml": clean + template });
  repo.remove(moduleA);
  repo.shell(repo.check(args).fix);
  expect(repo.check().status).toBe(0);
});

test.each(["SIGINT", "SIGTERM"])(
  "%s stops the compiler and removes the temporary files",
  async (signal) => {
    const repo = repository(
      {
        "buf.gen.yaml": template.replace(
          "protoc-gen-routing",
          "[node, slow/protoc-gen-routing.cjs]",
        ),
        "slow/protoc-gen-routing.cjs":
          'require("fs").writeFileSync("started", ""); setTimeout(() => {}, 600_000);',
      },
      npmWrappers,
    );
    const child = spawn(process.execPath, [pluginPath, "check"], { cwd: repo.dir, env: repo.env });
    await vi.waitFor(() => expect(existsSync(join(repo.dir, "started"))).toBe(true), 30_000);
    expect(readdirSync(repo.temporary)).toHaveLength(1);
    child.kill(signal);
    // check waits until nothing holds the compiler's pipes, so it ends only if all was stopped.
    expect(await once(child, "close")).toEqual([null, signal]);
    expect(readdirSync(repo.temporary)).toEqual([]);
  },
);
