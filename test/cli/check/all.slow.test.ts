import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { protoOf, repository, repositoryAfter, template } from "../../support/repository.js";
import { buf, nodeModules, protoc } from "../../support/tools.js";

const tools = { buf, protoc, "protoc-gen-es": join(nodeModules, ".bin/protoc-gen-es") };
const withEs = `clean: true\n${template}  - { local: protoc-gen-es, out: gen, opt: target=ts, strategy: all }\n`;
const byProtoc =
  "protoc -Iproto --routing_out=gen --es_out=gen --es_opt=target=ts a/a.proto b/b.proto";

describe.each([
  ["buf", "buf generate", []],
  ["protoc", `mkdir gen; ${byProtoc}`, ["--", ...byProtoc.split(" ")]],
])("beside protoc-gen-es under %s", (_, script, command) => {
  const generated = () => repositoryAfter(script, { "buf.gen.yaml": withEs }, tools);

  test("--all passes current code, and without cleaning no file of another plugin is an orphan", () => {
    const repo = generated();
    repo.write({
      "buf.gen.yaml": withEs.replace("clean: true", ""),
      "gen/a/a_pb.ts": repo.read("gen/a/a_pb.ts").replaceAll("\n", "\r\n"),
      "gen/a/gone_pb.ts": repo.read("gen/a/a_pb.ts"),
    });
    const { status, stdout } = repo.check(["--all", ...command]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^\d generated files are current\.\n$/),
    ]);
  });

  test("--all finds a new field and a deleted file, where plain check says that it did not look", () => {
    const repo = generated();
    repo.write({ "proto/a/a.proto": protoOf("a").replace("= 1;", "= 1; string more = 2;") });
    repo.remove("gen/b/b_pb.ts");
    expect(repo.check(command)).toMatchObject({
      status: 0,
      stdout:
        "The files of protoc-gen-es were not compared. To compare them, add --all.\n2 generated files are current.\n",
    });
    const { status, drift, fix } = repo.check(["--all", ...command]);
    expect([status, drift]).toEqual([1, ["stale: gen/a/a_pb.ts", "missing: gen/b/b_pb.ts"]]);
    repo.shell(fix);
    expect(repo.read("gen/b/b_pb.ts")).toContain("b/b.proto");
  });
});

test("the fix tells a protoc on PATH where the project's plugins are", () => {
  const { protoc: _, ...inProject } = tools;
  const repo = repository({}, inProject);
  const { fix } = repo.check(["--", protoc, ...byProtoc.split(" ").slice(1)]);
  expect(fix).toContain(" --plugin=protoc-gen-es=node_modules/.bin/protoc-gen-es");
});
