// What `check --all` makes of leftovers when its command line names an input.
import { expect, test } from "vitest";
import {
  protoOf,
  repository,
  repositoryAfter,
  template,
  withMessagePlugins,
} from "../../support/repository.js";
import { buf } from "../../support/tools.js";

const es = (more) => `  - { local: protoc-gen-es, out: gen, strategy: all, ${more} }\n`;
const config = (...entries) => ({ "buf.gen.yaml": `clean: true\n${template}${entries.join("")}` });
const orphans = ({ drift }) => drift.flatMap((line) => /^orphan: gen\/(.*)/.exec(line)?.[1] ?? []);
const inJavaScript = (...names) => names.flatMap((name) => [`${name}_pb.d.ts`, `${name}_pb.js`]);
const ofGoogle = inJavaScript("google/api/annotations", "google/api/http", "google/api/routing");

test.each([
  [["proto"], "", [...inJavaScript("a/a", "b/b"), ...ofGoogle]],
  [["."], "", [...inJavaScript("a/a", "b/b"), ...ofGoogle]],
  [["proto/a/a.proto"], "", inJavaScript("a/a")],
  [["--path=proto/a"], "include_imports: true", [...inJavaScript("a/a"), ...ofGoogle]],
])(
  "after another target, check %j with %j finds the orphans of the run's protos",
  (args, more, expected) => {
    const repo = repositoryAfter(
      "buf generate",
      config(es("opt: target=js+dts")),
      withMessagePlugins,
    );
    repo.write(config(es(`opt: target=ts, ${more}`)));
    const result = repo.check(["--all", ...args]);
    expect(orphans(result)).toEqual(expected);
    repo.shell(result.fix);
    expect(repo.check(["--all", ...args]).status).toBe(0);
  },
);

test.each([
  ["this plugin", `    include_imports: true\n${es("opt: target=ts")}`],
  [
    "another plugin",
    `${es("opt: target=ts")}  - { local: protoc-gen-ts_proto, out: gen, strategy: all }\n`,
  ],
  [
    "another entry",
    es("opt: target=ts") + es("include_imports: true").replace("out: gen", "out: other"),
  ],
])("an import that only %s takes in is still left out for the others", (_, entries) => {
  const repo = repositoryAfter("buf generate", config(entries), withMessagePlugins);
  expect(repo.check(["--all", "--path=proto/a"])).toMatchObject({ status: 0, drift: [] });
});

test("if nothing is left out, a file that names no proto is an orphan too", () => {
  const tsProto = (options) =>
    `  - { local: protoc-gen-ts_proto, out: gen, strategy: all, opt: "${options}" }\n`;
  const repo = repositoryAfter(
    "buf generate",
    config(tsProto("outputIndex=true")),
    withMessagePlugins,
  );
  repo.write(config(tsProto("outputIndex=false")));
  expect(orphans(repo.check(["--all", "proto"]))).toContain("index.ts");
});

test("a well-known type that only the other protos import is left out with them", () => {
  const files = {
    ...config(es("include_imports: true, include_wkt: true")),
    "proto/b/b.proto": `${protoOf("b")} import "google/protobuf/empty.proto";`,
  };
  const repo = repositoryAfter("buf generate", files, withMessagePlugins);
  expect(repo.read("gen/google/protobuf/empty_pb.js")).toBeDefined();
  expect(repo.check(["--all", "--path=proto/a"])).toMatchObject({ status: 0, drift: [] });

  // That it exists is known even if buf cannot list the protos.
  repo.write({ blind: `#!/bin/sh\n[ "$1" != ls-files ] && exec "${buf}" "$@"` });
  repo.shell("rm -r gen/b; chmod +x blind; ln -sf ../../blind node_modules/.bin/buf");
  expect(repo.check(["--all", "--path=proto/a"])).toMatchObject({ status: 0, drift: [] });
});

test("there is no fix by a bare command that lacks a proto which the arguments take in", () => {
  const inputs = "inputs: [{ directory: proto, exclude_paths: [proto/c] }]\n";
  const repo = repositoryAfter("buf generate proto --exclude-path=proto/google", {
    "buf.gen.yaml": `clean: true\n${inputs}${template}    opt: index=true\n`,
    "proto/c/c.proto": protoOf("c"),
  });
  repo.write({ "proto/a/a.proto": protoOf("a", "{k=b/*}") });
  // The flag replaces `exclude_paths`, so c is in this run and in no run without the flag.
  expect(repo.check(["--exclude-path=proto/b"])).toMatchObject({
    drift: ["stale: gen/a/a-Shop_routing.ts"],
    fix: undefined,
  });
});

test("under protoc, an old file of a proto in the run does not hold up the fix", () => {
  const command = "protoc -Iproto --routing_out=gen --pyi_out=gen --es_out=target=ts:gen a/a.proto";
  const script = `mkdir gen; ${command.replace("=ts", "=js")}; ${command}`;
  const repo = repositoryAfter(script, {}, withMessagePlugins);
  repo.write({ "proto/a/a.proto": protoOf("a").replace("= 1;", "= 1; string more = 2;") });
  const args = ["--all", "--", ...command.split(" ")];
  repo.shell(repo.check(args).fix);
  expect(repo.check(args).status).toBe(0);
});

test("with a buf.yaml, a proto of the same name in a folder below does not keep a module alive", () => {
  const repo = repositoryAfter("buf generate");
  repo.shell("mkdir proto/old; mv proto/b proto/old");
  expect(orphans(repo.check(["--path=proto/a"]))).toEqual(["b/b-Shop_routing.ts"]);
});

test.each(["gen", "../../outside", "ABSOLUTE"])(
  "a buf that cleans before it reads its input does not touch the out %s",
  (out) => {
    // In place of an input that is absent, this one takes the protos.
    const eager = `#!/bin/sh\ncase $2 in *no-such-input*) shift 2; exec "${buf}" generate proto "$@";; esac\nexec "${buf}" "$@"`;
    const repo = repository({ "gen/mine.txt": "Mine.", eager });
    const path = JSON.stringify(out.replace("ABSOLUTE", () => `${repo.dir}/gen`));
    repo.write({
      "buf.gen.yaml": `clean: true\n${template.replace("out: gen", () => `out: ${path}`)}`,
    });
    repo.shell("chmod +x eager; ln -sf ../../eager node_modules/.bin/buf");
    // `check` asserts that the repository is unchanged, and the temporary folder empty.
    expect(repo.check().status).toBe(1);
  },
);
