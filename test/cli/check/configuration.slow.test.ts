// `check` after buf.gen.yaml has changed: it passes only if buf would succeed and change nothing,
// and it prints commands only if they make it pass.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  moduleA,
  moduleB,
  perDirectory,
  protoOf,
  repository,
  repositoryAfter,
  template,
  withMessagePlugins,
} from "../../support/repository.js";
import { buf, pluginPath } from "../../support/tools.js";
import { emptyFolder } from "../../support/workspace.js";

const indexed = `${template}    opt: index=true\n`;
const es = (out) => `  - { local: protoc-gen-es, out: ${out}, opt: target=ts, strategy: all }\n`;
const into = (out) => indexed.replace("out: gen", `out: ${out}`);
const lines = (stdout, kind) => stdout.match(new RegExp(`(?<=^${kind}: ).*`, "gm")) ?? [];

describe("no command is printed where generating would leave the index partial", () => {
  test.each(["paths: [proto/a]", "exclude_paths: [proto/b]"])("after a change to %s", (filter) => {
    const repo = repositoryAfter("buf generate", { "buf.gen.yaml": indexed });
    repo.write({ "buf.gen.yaml": `inputs: [{ directory: proto, ${filter} }]\n${indexed}` });
    for (const _ of ["before", "after"]) {
      const { status, stdout, fix } = repo.check(["--all"]);
      expect([status, fix]).toEqual([1, undefined]);
      expect(stdout).toContain(`\n  lacks ${moduleB}\n`);
      expect(stdout).toContain("or delete the modules that you no longer need");
      repo.shell("buf generate");
    }
    repo.remove(moduleB);
    expect(repo.check(["--all"]).status).toBe(0);
  });

  test.each([[[]], [["--path=proto/a"]]])("under buf's default strategy, with %j", (args) => {
    const repo = repositoryAfter("buf generate --path proto/a; buf generate --path proto/b", {
      "buf.gen.yaml": `${perDirectory}    opt: index=true\n`,
    });
    const { stdout, fix } = repo.check(args);
    expect([stdout, fix]).toEqual([expect.stringContaining('add "strategy: all"'), undefined]);
  });

  test("where another template writes the index, and this one a module that it lacks", () => {
    const from = (name) => `inputs: [{ directory: proto, paths: [proto/${name}] }]\n`;
    const repo = repositoryAfter("buf generate; buf generate --template b.yaml", {
      "buf.gen.yaml": from("a") + template,
      "b.yaml": from("b") + indexed,
    });
    expect(repo.check()).toMatchObject({ drift: ["partial: gen/routing.ts"], fix: undefined });
  });

  test("where no command is known to write all of it, and there is an orphan too", () => {
    const repo = repositoryAfter("buf generate proto", {
      "buf.gen.yaml": `inputs: [{ directory: proto, paths: [proto/a] }]\n${indexed}`,
      "proto/a/c.proto": protoOf("c"),
    });
    repo.remove("proto/a/c.proto");
    const { drift, fix } = repo.check(["--path=proto/a"]);
    expect([drift[0], fix]).toEqual(["orphan: gen/a/c-Shop_routing.ts", undefined]);
  });
});

describe("the fix of a narrowed check takes in the other protos, and", () => {
  const changedA = { "proto/a/a.proto": protoOf("a", "{k=changed/*}") };

  test("removes the module of a service that one of them has lost", () => {
    const repo = repositoryAfter("buf generate", { "buf.gen.yaml": indexed });
    repo.write({ ...changedA, "proto/b/b.proto": protoOf("b", undefined, "Renamed") });
    const { drift, fix } = repo.check(["--path=proto/a"]);
    expect(drift).toEqual([`stale: ${moduleA}`, `orphan: ${moduleB}`]);
    repo.shell(fix);
    expect([[], ["--path=proto/a"]].map((args) => repo.check(args).status)).toEqual([0, 0]);
  });

  test("is not printed if it cannot, since it would cut another plugin's index short", () => {
    const tsProto = "{ local: protoc-gen-ts_proto, out: ts, opt: outputIndex=true, strategy: all }";
    const genYaml = `inputs: [{ directory: proto, paths: [proto/a] }]\n${template}  - ${tsProto}`;
    const repo = repositoryAfter(
      "buf generate proto",
      { "buf.gen.yaml": genYaml },
      withMessagePlugins,
    );
    expect(repo.check(["--all", "--path=proto/a"])).toMatchObject({
      drift: expect.arrayContaining(["stale: ts/index.ts"]),
      fix: undefined,
    });
  });

  test("is not printed if it would overwrite a file of the user's among theirs", () => {
    const repo = repositoryAfter("buf generate", { "buf.gen.yaml": indexed });
    repo.write({ ...changedA, "proto/b/c.proto": protoOf("c"), "gen/b/c-Shop_routing.ts": "mine" });
    const { stdout, fix } = repo.check(["--path=proto/a"]);
    expect([lines(stdout, "foreign"), fix]).toEqual([["gen/b/c-Shop_routing.ts"], undefined]);
  });
});

describe("under clean, generated files of another root below an out", () => {
  test("fail --all when they are from an earlier out, until they are deleted", () => {
    const repo = repositoryAfter("buf generate", { "buf.gen.yaml": into("gen/routing") });
    repo.write({ "buf.gen.yaml": `clean: true\n${indexed}` });
    repo.shell("buf generate --clean=false");
    const { status, stdout, fix } = repo.check(["--all"]);
    expect([status, fix, lines(stdout, "nested").length]).toEqual([1, undefined, 4]);
    expect([[], ["--all", "--clean=false"]].map((args) => repo.check(args).status)).toEqual([0, 0]);
    repo.shell("buf generate");
    expect(repo.check(["--all"]).status).toBe(0);
  });

  test.each([
    ["both plugins", into("gen/other") + es("gen/other"), []],
    ["protoc-gen-es alone", `version: v2\nplugins:\n${es("gen/other")}`, []],
    ["both plugins, in a narrowed run", into("gen/other") + es("gen/other"), ["--path=proto/a"]],
  ])("draw no rm when they are from a second template with %s", (_, second, args) => {
    const files = {
      "buf.gen.yaml": `clean: true\n${indexed}${es("gen")}`,
      "second.yaml": `inputs: [{ directory: more }]\n${second}`,
      "more/m/m.proto": protoOf("m", "", ""),
      "more/s.proto": 'syntax = "proto3"; service S {}',
    };
    const script = "buf generate; buf generate --template second.yaml";
    const repo = repositoryAfter(script, files, withMessagePlugins);
    const { status, stdout } = repo.check(["--all", ...args]);
    expect([status, lines(stdout, "orphan")]).toEqual([1, []]);
    expect(lines(stdout, "nested")).toContain("gen/other/m/m_pb.ts");
    expect(stdout).toMatch(/second template .* move its "out"/);
    expect(stdout).not.toMatch(/\brm\b/);
  });

  test("take with them a file whose comment names no proto", () => {
    const repo = repositoryAfter("buf generate", { "buf.gen.yaml": `clean: true\n${indexed}` });
    repo.write({
      "gen/web/a/a-Shop_routing.ts": repo.read(moduleA),
      "gen/web/x.ts": "// @generated",
    });
    expect(lines(repo.check(["--all"]).stdout, "nested")).toContain("gen/web/x.ts");
  });

  test("are orphans where this command's own plugin writes below that root, as Go's does", () => {
    const repo = repository({
      "buf.gen.yaml": `clean: true\n${template}  - { local: ./go, out: gen, strategy: all }`,
    });
    const text = (name) => `// Code generated. source: ${name}/${name}.proto\n`;
    const fields = [1, "example.com/a/a.pb.go", 15, text("a")].reduce(
      (bytes, part) =>
        bytes +
        (typeof part === "number"
          ? String.fromCharCode(part * 8 + 2)
          : String.fromCharCode(part.length) + part),
      "",
    );
    repo.write({ response: `z${String.fromCharCode(fields.length)}${fields}` });
    writeFileSync(join(repo.dir, "go"), "#!/bin/sh\n/bin/cat >/dev/null; /bin/cat response", {
      mode: 0o755,
    });
    repo.shell("buf generate");
    repo.write({ "gen/example.com/c/c.pb.go": text("c") });
    expect(repo.check(["--all"]).drift).toEqual(["orphan: gen/example.com/c/c.pb.go"]);
  });
});

test("under clean, what tsc has compiled from a module fails --all too", () => {
  const repo = repositoryAfter("buf generate", { "buf.gen.yaml": `clean: true\n${template}` });
  repo.write({ "gen/a/a-Shop_routing.js": repo.read(moduleA) });
  expect(repo.check(["--all"]).drift).toEqual(["orphan: gen/a/a-Shop_routing.js"]);
});

test("a leftover whose folder is not that of its proto is an orphan, and without clean not ours to judge", () => {
  const repo = repositoryAfter("buf generate");
  repo.write({ "gen/com/example/C.java": "// Code generated. source: c/c.proto" });
  expect(repo.check(["--all", "--clean"]).drift).toEqual(["orphan: gen/com/example/C.java"]);
  expect(repo.check(["--all"]).stdout).toBe("2 generated files are current.\n");
});

test("the template that buf judges is the one that --template names", () => {
  const repo = repositoryAfter("buf generate", { "bad.yaml": `clean: ture\n${template}` });
  expect(repo.check(["--template", "bad.yaml"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("`ture`"),
  });
});

test("a file whose name is not that of its proto is compared all the same", () => {
  const command = "protoc -Iproto --routing_out=gen --python_out=gen --pyi_out=gen a/my-shop.proto";
  const files = { "proto/a/my-shop.proto": protoOf("mine") };
  const repo = repositoryAfter(`mkdir gen; ${command} b/b.proto`, files);
  const check = () => repo.check(["--all", "--", ...command.split(" ")]);
  expect(check().status).toBe(0);
  repo.write({ "gen/a/my_shop_pb2.pyi": "# edited" });
  const { drift, fix } = check();
  expect(drift).toEqual(["stale: gen/a/my_shop_pb2.pyi"]);
  repo.shell(fix);
  expect(check().status).toBe(0);
});

test.each([
  ["a misspelt value", `clean: ture\n${template}`, [], /line 1: .*ture/],
  ["a key twice", `version: v2\n${template}`, [], /"version" already defined/],
  [
    "clean in v1",
    "version: v1\nclean: true\nplugins: [{ name: routing, out: gen }]",
    [],
    /clean not found/,
  ],
  [
    "a mistake in another entry",
    `${template}  - { local: a, out: b, stratgy: all }`,
    [],
    /stratgy/,
  ],
  [
    "clean with out: .",
    `clean: true\n${template}  - { local: protoc-gen-es, out: . }`,
    [],
    /working folder/,
  ],
  [
    "--clean with a link to the working folder",
    template.replace("gen\n", "link\n"),
    ["--clean"],
    /working folder/,
  ],
])("a template that buf refuses for %s gives exit status 2", (_, text, args, cause) => {
  const repo = repositoryAfter("buf generate", {}, withMessagePlugins);
  repo.write({ "buf.gen.yaml": text });
  repo.shell("ln -s . link");
  expect(() => repo.shell(`buf generate ${args}`)).toThrow();
  for (const all of [[], ["--all"]]) {
    const { status, stderr } = repo.check([...all, ...args]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  }
});

test.each([".", "./", "base"])("with -o %s, an absolute out is where buf puts it", (base) => {
  const repo = repository({ "buf.gen.yaml": template.replace("gen\n", `${emptyFolder()}\n`) });
  repo.shell(`buf generate -o ${base}`);
  expect(repo.check(["--all", "-o", base]).status).toBe(0);
});

describe("a listing of protos that fails", () => {
  function withFailingListing() {
    const failing = join(emptyFolder(), "buf");
    const script = `#!/bin/sh\n[ "$1" != ls-files ] || { echo "Failure: no luck" >&2; exit 1; }\nexec ${buf} "$@"`;
    writeFileSync(failing, script, { mode: 0o755 });
    return repositoryAfter("buf generate", {}, { buf: failing });
  }

  test("does not make orphans", () => {
    const { status, stdout, stderr } = withFailingListing().check(["--path=proto/a"]);
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(/b\/b.proto.*no luck/)]);
  });

  test("does not make a selector unknown", () => {
    const repo = withFailingListing();
    repo.write({
      "buf.gen.yaml": `${template}    opt: rules=r.yaml`,
      "r.yaml": "routing: { rules: [{ selector: c.Shop.Get, routing_parameters: [] }] }",
    });
    expect(repo.check().warnings).toEqual([]);
  });

  test("is no failure where a folder has no protos", () => {
    const repo = repository({
      "app/buf.gen.yaml": `inputs: [{ directory: ../proto }]\n${template}`,
    });
    repo.shell("cd app; buf generate; rm -r ../proto/b");
    const script = `! ${process.execPath} ${pluginPath} check`;
    expect(repo.shell(`cd app; ${script}`).stdout).toContain(`orphan: ${moduleB}`);
  });
});
