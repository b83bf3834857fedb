import { expect, test } from "vitest";
import { protoOf, repositoryAfter, template } from "../../support/repository.js";

const importing = (proto) => ({
  "buf.yaml": "version: v2\nmodules: [{ path: proto }, { path: third_party }]",
  "buf.gen.yaml": `clean: true\ninputs: [{ directory: proto }]\n${template}    opt: strict=true,index=true\n`,
  "proto/a/a.proto": protoOf("a").replace(
    "service",
    'import "b/b.proto"; import "ops.proto"; service',
  ),
  "third_party/ops.proto": proto,
});
const opsModule = "gen/ops-Shop_routing.ts";

test("with the index, an imported service gets the module that include_imports gives it", () => {
  const files = importing(protoOf("ops"));
  const repo = repositoryAfter("buf generate", files);
  expect(repo.read("gen/routing.ts")).toContain("./ops-Shop_routing");
  for (const args of [[], ["--all"], ["--path=proto/a"], ["--path=proto/b"]]) {
    expect(repo.check(["--strict", ...args])).toMatchObject({ status: 0, stderr: "" });
  }
  expect(repo.explain(["ops.Shop.Get", '{"name": "a/1"}']).stdout).toContain(": k=a%2F1\n");
  files["buf.gen.yaml"] += "    include_imports: true\n";
  expect(repositoryAfter("buf generate", files).read(opsModule)).toBe(repo.read(opsModule));
});

test("the fix of a narrowed check keeps it in the index", () => {
  const repo = repositoryAfter("buf generate", importing(protoOf("ops")));
  repo.write({ "proto/b/b.proto": protoOf("b", "{k=b/*}") });
  repo.shell(repo.check(["--path=proto/b"]).fix);
  expect(repo.check().status).toBe(0);
});

test("a fault in it is a note, and costs only that service its module", () => {
  const sound =
    'service Sound { rpc Get(Request) returns (Request) { option (google.api.http) = { get: "/{name}/{typo}" }; } }';
  const repo = repositoryAfter("buf generate", importing(protoOf("ops", "{a}/{b}") + sound));
  const { status, stderr } = repo.check(["--strict"]);
  expect([status, stderr.match(/(note|warning|error): ops\.\w+/g)]).toEqual([
    0,
    ["note: ops.Shop", "note: ops.Sound"],
  ]);
  expect([repo.read(opsModule), typeof repo.read("gen/ops-Sound_routing.ts")]).toEqual([
    undefined,
    "string",
  ]);
  expect(repo.explain(["ops.Shop.Get"]).stderr).toContain('no RPC "ops.Shop.Get" is generated; ');
});

test("one that has no header gets none", () => {
  const repo = repositoryAfter(
    "buf generate",
    importing(protoOf("ops").replace(/option .*?\};/, "")),
  );
  expect(repo.check()).toMatchObject({ status: 0, stdout: "4 generated files are current.\n" });
});

const staleIndex = ["stale: gen/routing.ts", "stale: gen/routing_runtime.ts"];

test.each([
  ["index=true\n", staleIndex],
  ["index=true\n    include_imports: true\n", staleIndex],
  ["index=false\n    include_imports: true\n", []],
])("with %j, its module is an orphan once nothing imports it", (settings, others) => {
  const files = importing(protoOf("ops"));
  files["buf.gen.yaml"] = files["buf.gen.yaml"].replace("index=true\n", settings);
  const repo = repositoryAfter("buf generate", files);
  expect(repo.check(["--path=proto/b"]).status).toBe(0);
  repo.write({ "proto/a/a.proto": protoOf("a") });
  expect(repo.check().drift).toEqual([`orphan: ${opsModule}`, ...others]);
});
