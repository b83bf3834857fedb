import { describe, expect, test } from "vitest";
import {
  moduleA,
  moduleB,
  perDirectory,
  protoOf,
  repositoryAfter,
  template,
} from "../../support/repository.js";
import { typeErrors } from "../../support/type-check.js";

const opt = "    opt: index=true\n";
const whole = template + opt;
const index = "gen/routing.ts";
const runtime = "gen/routing_runtime.ts";
const withPaths = (name) => `inputs: [{ directory: proto, paths: [proto/${name}] }]\n`;
const generated = (text, script = "buf generate", files = {}) =>
  repositoryAfter(script, { "buf.gen.yaml": text, ...files });
const protoc = (...files) => ["protoc", "-Iproto", "--routing_out=index=true:gen", ...files];
const byProtoc = (...commands) =>
  repositoryAfter(["mkdir gen", ...commands.map((files) => protoc(files).join(" "))].join("\n"));

/** `check` and the type checker both say that the index lacks one module. */
function expectPartial(repo, args, advice) {
  const { status, stdout, drift } = repo.check(args);
  expect({ status, drift }).toMatchObject({
    status: 1,
    drift: expect.arrayContaining([`partial: ${index}`]),
  });
  expect(stdout).toMatch(
    /^partial: gen\/routing\.ts\n {2}lacks gen\/(a\/a|b\/b)-Shop_routing\.ts\n[^ ]/m,
  );
  expect(stdout).toMatch(advice);
  expect(typeErrors(repo.dir)).toEqual([
    expect.stringMatching(
      /Shop_routing\.ts: .*routing\.ts lacks this service.*strategy: all and one input/,
    ),
  ]);
}

test.each([
  ["strategy: all", whole],
  ["clean", `clean: true\n${whole}`],
  ["one input with several paths", withPaths("a, proto/b") + whole],
  ["the default strategy and one directory", withPaths("a") + perDirectory + opt],
  ["every target", `${template}    opt: [index=true, target=ts+js+dts, import_extension=js]`],
  ["CommonJS", `${template}    opt: [index=true, target=js, js_import_style=legacy_commonjs]`],
  ["another entry inside its out", `${whole}  - { local: protoc-gen-routing, out: gen/more }`],
  [
    "another target beside it",
    `${whole}  - { local: protoc-gen-routing, out: gen, opt: target=js }`,
  ],
])("an index is whole with %s", (_, text) => {
  expect(generated(text).check()).toMatchObject({ status: 0, drift: [] });
});

describe("a partial index is caught", () => {
  test("under buf's default strategy", () => {
    const repo = generated(perDirectory + opt);
    expectPartial(repo, [], /once for each directory\.\nFirst add "strategy: all"/);
    repo.write({ "buf.gen.yaml": whole });
    repo.shell(repo.check().fix);
    expect([repo.check().status, typeErrors(repo.dir)]).toEqual([0, []]);
  });

  test("with two inputs", () => {
    const inputs = ["a", "b"].map((name) => `{ directory: proto, paths: [proto/${name}] }`);
    expectPartial(
      generated(`inputs: [${inputs}]\n${whole}`),
      [],
      /each input\.\n.*one input with several "paths"/,
    );
  });

  test.each([
    ["with an index", whole],
    ["without one", template],
  ])("when a second buf.gen.yaml %s shares its out", (_, second) => {
    const script = "buf generate --template b.yaml; buf generate";
    const repo = generated(withPaths("a") + whole, script, { "b.yaml": withPaths("b") + second });
    for (const args of [[], ["--template=b.yaml"]]) {
      const { status, stdout, drift } = repo.check(args);
      expect(stdout).toContain("Generate them all with one buf.gen.yaml or command");
      expect([status, drift.filter((line) => !line.endsWith(runtime))]).toEqual([
        1,
        [`partial: ${index}`],
      ]);
    }
    expect(typeErrors(repo.dir)).toHaveLength(second === whole ? 1 : 0);
  });

  test("when two protoc commands share an out", () => {
    const repo = byProtoc("a/a.proto", "b/b.proto");
    for (const file of ["a/a.proto", "b/b.proto"]) {
      expectPartial(repo, ["--", ...protoc(file)], /one buf\.gen\.yaml or command/);
    }
    repo.shell(repo.check(["--", ...protoc("a/a.proto")]).fix);
    expect(repo.check(["--", ...protoc("a/a.proto", "b/b.proto")]).status).toBe(0);
  });

  test.each([[[]], [["--path", "proto/a"]]])("after a narrowed run, by check %j", (args) => {
    const repo = generated(whole, "buf generate; buf generate --path proto/a");
    expectPartial(repo, args, /came from a run on only some/);
    repo.shell(repo.check(args).fix);
    expect(repo.check().status).toBe(0);
  });

  test("for JavaScript, which no type checker reads, and on GitHub", () => {
    const repo = generated(`${perDirectory}    opt: [index=true, target=js+dts]`);
    const { drift, stdout } = repo.check([], { GITHUB_ACTIONS: "true" });
    expect(drift).toEqual(["partial: gen/routing.d.ts", "partial: gen/routing.js"]);
    expect(stdout).toMatch(/^::error file=gen\/routing\.js,.*lacks a service/m);
    expect(stdout.match(/strategy: all/g)).toHaveLength(1);
  });
});

describe.each([
  [["--path", "proto/a"]],
  [["proto", "--exclude-path=proto/b"]],
  [["proto/a/a.proto"]],
  [["--type", "a.Shop"]],
  [["--", ...protoc("a/a.proto")]],
])("a check narrowed by %j", (args) => {
  const repository = () => generated(`clean: true\n${whole}`);

  test("passes a whole index, and fixes a module without shrinking the index", () => {
    const repo = repository();
    expect(repo.check(args).status).toBe(0);
    repo.write({ "proto/a/a.proto": protoOf("a", "{k=changed/*}") });
    const { drift, fix } = repo.check(args);
    expect(drift).toEqual([`stale: ${moduleA}`]);
    repo.shell(fix);
    expect(repo.check().status).toBe(0);
  });

  test("notices an index that is missing, or imports a module that is gone", () => {
    const files = { "proto/b/c.proto": protoOf("c") };
    const repo = generated(whole, "buf generate", files);
    repo.remove("proto/b/c.proto");
    expect(repo.check(args).drift).toEqual(["orphan: gen/b/c-Shop_routing.ts", `stale: ${index}`]);
    repo.remove(index);
    repo.shell(repo.check(args).fix);
    expect(repo.check().status).toBe(0);
  });
});

test("where no command is known to write the whole index, none is advised", () => {
  const repo = generated(withPaths("a") + whole, "buf generate proto");
  repo.write({ "proto/a/a.proto": protoOf("a", "{k=changed/*}") });
  const { status, stdout } = repo.check(["--path", "proto/a"]);
  expect(stdout).toMatch(/would drop services from the index.*\n1 file is not current\.\n$/);
  expect(status).toBe(1);
});

test("a new service makes the index stale, and so does a narrowed run that is the usual one", () => {
  const repo = generated(whole, "buf generate --path proto/a");
  expect(repo.check(["--path", "proto/a"]).status).toBe(0);
  repo.write({ "proto/a/c.proto": protoOf("c") });
  const { drift, fix } = repo.check(["--path", "proto/a"]);
  expect(drift).toEqual([
    "missing: gen/a/c-Shop_routing.ts",
    `stale: ${index}`,
    `stale: ${runtime}`,
  ]);
  expect(fix).toBe("  npx buf generate --path proto/a\n");
});

test("switching the option on makes two files missing, and off makes them orphans", () => {
  const repo = generated(template);
  const modules = [`stale: ${moduleA}`, `stale: ${moduleB}`];
  for (const [text, kind] of [
    [whole, "missing"],
    [withPaths("a, proto/b") + template, "orphan"],
  ]) {
    repo.write({ "buf.gen.yaml": text });
    const { drift, fix } = repo.check();
    expect(drift).toEqual([...modules, `${kind}: ${index}`, `${kind}: ${runtime}`]);
    repo.shell(fix);
    expect(repo.check().status).toBe(0);
  }
});

test("a user's own routing.ts is left alone", () => {
  const repo = generated(template, "buf generate", { [index]: "export {};" });
  expect(repo.check().status).toBe(0);
});
