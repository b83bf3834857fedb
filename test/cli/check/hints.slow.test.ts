// A hint names a cause only when it is certain, and a known cause is told briefly.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../../package.json";
import { protoOf, repository, repositoryAfter, template } from "../../support/repository.js";
import { pluginPath } from "../../support/tools.js";
import { run } from "../../support/workspace.js";

const indexed = { "buf.gen.yaml": `${template}    opt: index=true\n` };

test("a renamed proto is not taken for a formatter's work", () => {
  const repo = repositoryAfter("buf generate", indexed);
  repo.shell("mv proto/a/a.proto proto/a/basket.proto");
  const { drift, stdout } = repo.check();
  expect(drift).toEqual([
    "orphan: gen/a/a-Shop_routing.ts",
    "missing: gen/a/basket-Shop_routing.ts",
    "stale: gen/routing.ts",
  ]);
  expect(stdout).not.toContain("formatter");
});

test("a narrowed run says that it could not compare the index", () => {
  const { status, stdout } = repositoryAfter("buf generate", indexed).check(["--path=proto/a"]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("not compare gen/routing.ts")]);
});

test("an upgrade gives its cause, the count and the fix in about ten lines", () => {
  const protos = [..."cdefghijkl"].map((name) => [`proto/${name}/x.proto`, protoOf(name)]);
  const repo = repository({ ...indexed, ...Object.fromEntries(protos) });
  repo.shell(`buf generate; sed -i 's/ v${manifest.version}/ v0.1.0/' gen/*.ts gen/*/*.ts`);
  const { stdout } = repo.check();
  expect(stdout).toMatch(/v0\.1\.0, and v.* is installed.*\n14 files are not current. To fix/);
  expect(stdout.trim().split("\n").length).toBeLessThanOrEqual(10);
});

test.each([
  ["a proto", "elsewhere/c.proto", "proto/c/c.proto"],
  ["a folder", "elsewhere", "proto/c/linked"],
])("a path that has only a link to %s draws no note", (_, target, link) => {
  const repo = repository({ "elsewhere/c.proto": protoOf("c"), "proto/c/notes.txt": "" });
  symlinkSync(join(repo.dir, target), join(repo.dir, link));
  const { drift, stdout } = repo.check(["--path=proto/c"]);
  expect(drift).toEqual([expect.stringMatching(/^missing: .*c-Shop_routing/)]);
  expect(stdout).not.toContain("note");
});

test("under protoc, a selector may name a service of a linked proto", () => {
  const repo = repository({
    "elsewhere/c.proto": protoOf("c"),
    "r.yaml": "routing: { rules: [{ selector: c.Shop.Get, routing_parameters: [] }] }",
  });
  symlinkSync(join(repo.dir, "elsewhere/c.proto"), join(repo.dir, "proto/c.proto"));
  // Two links back up, which would take for ever to follow.
  for (const name of ["up", "back"]) symlinkSync(".", join(repo.dir, "proto", name));
  const protoc = ["protoc", "-Iproto", "--routing_out=rules=r.yaml:gen", "a/a.proto"];
  const command = [process.execPath, pluginPath, "check", "--", ...protoc];
  const { status, stdout } = run(repo.dir, command, {
    env: repo.env,
    timeout: 30_000,
    killSignal: "SIGKILL",
  });
  expect([status, stdout]).toEqual([1, expect.not.stringContaining("warning")]);
});

test.each([
  ["check --formater x", "check itself takes --all, --formatter and --strict"],
  ["check --formater -- protoc", "check itself takes --all, --formatter and --strict"],
  ["check -- protoc -Iproto --routing_out=gen a/a.proto --strict=true", "check itself takes --all"],
  ["explain --jsn", "explain itself takes --json"],
])("%s names the command's own flags", (line, hint) => {
  const [command, ...args] = line.split(" ");
  const { status, stderr } = repository()[command](args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(hint)]);
});
