import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { googleApi, inFolder } from "../support/compile.js";
import { protoOf } from "../support/repository.js";
import { buf, nodeModules, protoc, root } from "../support/tools.js";
import { emptyFolder, mustRun, readFiles, run, writeFiles } from "../support/workspace.js";
import { followReadme, pollImportedService } from "./readme.js";
import { gitUrl, tarball } from "./sources.js";

const sources = { tarball, "git URL": gitUrl };

test.each(Object.keys(sources))(
  "installs from a %s, and does its job",
  { timeout: 900_000 },
  async (source) => {
    const dir = emptyFolder({
      "package.json": '{ "type": "module" }',
      "buf.yaml": "version: v2\nmodules:\n  - path: proto\n",
      "buf.gen.yaml":
        "version: v2\nplugins:\n  - { local: protoc-gen-routing, out: gen, opt: target=js }",
      "main.js": `import { getRoutingHeader } from "./gen/a-Shop_routing.js";
      console.log(getRoutingHeader({ name: "a/b c" }));`,
      ...inFolder("proto", { ...googleApi, "a.proto": protoOf("a") }),
    });
    const install = ["npm", "install", "--save-dev", "--prefer-offline", sources[source]()];
    mustRun(dir, install);

    const packages = readdirSync(join(dir, "node_modules")).filter((name) => !name.startsWith("."));
    expect(packages).toEqual(["protoc-gen-routing"]);
    const installed = readFiles(join(dir, "node_modules/protoc-gen-routing"));
    expect(Buffer.byteLength(Object.values(installed).join(""))).toBeLessThan(2_000_000);
    expect(installed.LICENSE).toContain("Apache License");
    expect(installed["LICENSE-OUTPUT"]).toContain("under any terms");
    expect(installed["dist/THIRD_PARTY_NOTICES.txt"]).not.toContain("setFromBase64");
    for (const notice of [
      "@bufbuild/protoplugin",
      "Buf Technologies",
      "Google Inc.",
      "yaml",
      "diff",
      "jsonc-parser, inside get-tsconfig",
      "Copyright (c) Microsoft",
      "Sindre Sorhus",
    ]) {
      expect(installed["dist/THIRD_PARTY_NOTICES.txt"]).toContain(notice);
    }

    const compilers = emptyFolder();
    symlinkSync(buf, join(compilers, "buf"));
    symlinkSync(protoc, join(compilers, "protoc"));
    const path = process.env.PATH.split(delimiter).filter(
      (folder) => !folder.includes("node_modules"),
    );
    const env = { PATH: [join(dir, "node_modules/.bin"), compilers, ...path].join(delimiter) };
    const byProtoc = ["protoc", "-Iproto", "--routing_out=target=js:by-protoc", "a.proto"];
    const generate = () => {
      mustRun(dir, ["buf", "generate"], { env });
      mustRun(dir, [...byProtoc, "--plugin=node_modules/.bin/protoc-gen-routing"], { env });
      expect(readFiles(join(dir, "by-protoc"))).toEqual(readFiles(join(dir, "gen")));
      return mustRun(dir, ["node", "main.js"]).stdout;
    };
    const check = () =>
      [[], ["--", ...byProtoc]].map(
        (args) => run(dir, ["npx", "protoc-gen-routing", "check", ...args], { env }).status,
      );

    mkdirSync(join(dir, "by-protoc"));
    expect(generate()).toBe("k=a%2Fb%20c\n");
    expect(check()).toEqual([0, 0]);
    writeFiles(dir, { "proto/a.proto": protoOf("a", "a/{id}") });
    expect(check()).toEqual([1, 1]);
    expect(generate()).toBe("id=b%20c\n");
    expect(check()).toEqual([0, 0]);

    // manual.test.ts follows the README with the tarball.
    if (source === "tarball") return;
    rmSync(join(dir, "proto"), { recursive: true });
    const withoutTarball = (commands) => commands.replace("./protoc-gen-routing-*.tgz", "");
    expect(await followReadme(dir, withoutTarball)).toMatch(/^shelf=shelves%2F7\n.* current\.$/m);
    expect(pollImportedService(dir)).toMatch(/^name=operations%2F1\n.* current\.\n$/);
  },
);

test("an install that was not built says so in one line", () => {
  const unbuilt = emptyFolder(inFolder("bin", readFiles(join(root, "bin"))));
  const command = [process.execPath, join(unbuilt, "bin/protoc-gen-routing.cjs")];
  for (const [args, status] of [
    [[], 1],
    [["check"], 2],
  ]) {
    expect(run(unbuilt, [...command, ...args], { input: "" })).toMatchObject({
      status,
      stderr: expect.stringMatching(/^protoc-gen-routing: this copy was not built.*npm pack.*\n$/),
    });
  }
});

test("publint passes on the tarball", () => {
  const { status, stdout } = run(root, [join(nodeModules, ".bin/publint"), "--strict", tarball()]);
  expect(status, stdout).toBe(0);
});
