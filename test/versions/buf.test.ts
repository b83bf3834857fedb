import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { otherBuf } from "../support/other-versions.js";
import { moduleB, repository } from "../support/repository.js";
import { root } from "../support/tools.js";
import others from "./others/package.json";

const version = others.optionalDependencies["buf-oldest"].split("@").at(-1);
const isLinuxX64 = process.platform === "linux" && process.arch === "x64";

function generatedBy(name) {
  const repo = repository(
    {
      "buf.work.yaml": "version: v1\ndirectories: [proto]",
      "buf.gen.yaml": "version: v1\nplugins: [{ name: routing, out: gen }]",
    },
    { buf: otherBuf(name) },
  );
  repo.remove("buf.yaml");
  repo.shell("buf generate");
  return repo;
}

test.runIf(isLinuxX64)(
  "the oldest buf of the manual tells a proto that is left out from one that is gone",
  () => {
    expect(readFileSync(join(root, "docs/stability.md"), "utf8")).toContain(`| buf | ${version} |`);
    const repo = generatedBy("buf-oldest");
    expect(repo.check(["--all", "--path=proto/a"]).status).toBe(0);
    repo.remove("proto/b");
    expect(repo.check(["--path=proto/a"]).drift).toEqual([`orphan: ${moduleB}`]);
  },
);

test("an older one checks a whole run, and for a narrowed one names the version that it needs", () => {
  const repo = generatedBy("buf-too-old");
  expect(repo.check(["--all"]).status).toBe(0);
  const { status, stdout, stderr } = repo.check(["--path=proto/a"]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(new RegExp(`install buf ${version} or later\n$`));
});
