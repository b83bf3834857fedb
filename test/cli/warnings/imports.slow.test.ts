import { expect, test } from "vitest";
import { protoOf, repositoryAfter, template } from "../../support/repository.js";

const importing = (proto) => ({
  "buf.yaml": "version: v2\nmodules: [{ path: proto }, { path: third_party }]",
  "buf.gen.yaml": `clean: true\ninputs: [{ directory: proto }]\n${template}    opt: strict=true\n`,
  "proto/a/a.proto": protoOf("a").replace(
    "service",
    'import "b/b.proto"; import "ops.proto"; service',
  ),
  "third_party/ops.proto": proto,
});
const noted = ({ stdout, stderr }) =>
  (stdout + stderr).match(/(?<=^note: )\S+(?= is only imported)/gm);

test("an imported service draws a note from check and explain, which fails nothing", () => {
  const repo = repositoryAfter("buf generate", importing(protoOf("ops")));
  // The narrowed run only imports b too, but its module is there.
  const results = [[], ["--all"], ["--path=proto/a"]].map((args) =>
    repo.check(["--strict", ...args]),
  );
  for (const result of [...results, repo.explain()]) {
    expect([result.status, noted(result)]).toEqual([0, ["ops.Shop"]]);
  }
});

test("one that has no header draws none", () => {
  const repo = repositoryAfter(
    "buf generate",
    importing(protoOf("ops").replace(/option .*?\};/, "")),
  );
  expect(repo.check()).toMatchObject({ status: 0, stdout: "2 generated files are current.\n" });
});

test("with include_imports, its module is an orphan once nothing imports it", () => {
  const files = importing(protoOf("ops"));
  files["buf.gen.yaml"] += "    include_imports: true\n";
  const repo = repositoryAfter("buf generate", files);
  expect(repo.check(["--path=proto/b"]).status).toBe(0);
  repo.write({ "proto/a/a.proto": protoOf("a") });
  expect(repo.check().drift).toEqual(["orphan: gen/ops-Shop_routing.ts"]);
});
