import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { moduleA, repository, repositoryAfter, template } from "../../support/repository.js";

/** A plugin that answers with these fields of a `CodeGeneratorResponse`, each under 128 bytes. */
function pluginThatSends(...fields) {
  const octal = Buffer.concat(fields).reduce(
    (text, byte) => `${text}\\${byte.toString(8).padStart(3, "0")}`,
    "",
  );
  return `#!/bin/sh\n/bin/cat >/dev/null\nprintf '${octal}'\n`;
}
const field = (number, ...parts) => {
  const value = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.of((number << 3) | 2, value.length), value]);
};
const file = (name, content, ...more) => field(15, field(1, name), ...more, field(15, content));

describe.each(["buf", "protoc"])("other plugins under %s", (compiler) => {
  /** Each plugin is its name, its `out` and its script. */
  function withPlugins(...plugins) {
    const entries = plugins.map(
      ([name, out]) => `  - { local: ./${name}, out: ${out}, strategy: all }\n`,
    );
    const flags = plugins.flatMap(([name, out]) => [
      `--plugin=protoc-gen-${name}=./${name}`,
      `--${name}_out=${out}`,
    ]);
    const repo = repository({ "buf.gen.yaml": template + entries.join("") });
    for (const [name, , script] of plugins)
      writeFileSync(join(repo.dir, name), script, { mode: 0o755 });
    const command =
      compiler === "buf"
        ? []
        : ["--", "protoc", "-Iproto", "--routing_out=gen", ...flags, "a/a.proto"];
    return { repo, checkAll: () => repo.check(["--all", ...command]) };
  }

  test("insert into each other's files, write archives, and are compared as bytes", () => {
    const { repo, checkAll } = withPlugins(
      ["one", "other", pluginThatSends(file("x.txt", "// @@protoc_insertion_point(here)\n"))],
      ["two", "other/", pluginThatSends(file("x.txt", "inserted\n", field(2, "here")))],
      ["three", "other", pluginThatSends(file("x.bin", "\0\r\n"))],
      ["four", "x.zip", pluginThatSends(file("y.txt", "y"))],
    );
    repo.shell(checkAll().fix);
    expect(repo.read("other/x.txt")).toContain("inserted");
    expect(checkAll().status).toBe(0);
    const archive = readFileSync(join(repo.dir, "x.zip"));
    repo.write({ "other/x.bin": "\0\n", "other/x.txt": "mine", "x.zip": archive.subarray(1) });
    expect(checkAll().drift).toEqual(["stale: other/x.bin", "stale: other/x.txt", "stale: x.zip"]);
  });

  test("are compared as bytes where they are not UTF-8", () => {
    const { repo, checkAll } = withPlugins([
      "one",
      "gen",
      pluginThatSends(file("x", Buffer.of(0xfe))),
    ]);
    // As text, both would be U+FFFD.
    repo.write({ "gen/x": Buffer.of(0xff) });
    expect(checkAll().drift).toContain("stale: gen/x");
  });

  test("give exit status 2 with their own message if they fail", () => {
    const { status, stderr } = withPlugins([
      "one",
      "gen",
      pluginThatSends(field(1, "no luck")),
    ]).checkAll();
    expect([status, stderr]).toEqual([2, expect.stringContaining("no luck")]);
  });
});

test("with --all, our own files can still be orphans or foreign", () => {
  const repo = repositoryAfter("buf generate");
  repo.remove("proto/b");
  repo.write({ [moduleA]: "export {};" });
  expect(repo.check(["--all"]).stdout.match(/^(foreign|orphan)(?=:)/gm)).toEqual([
    "foreign",
    "orphan",
  ]);
});

test("protoc's own outputs are not plugins", () => {
  const repo = repositoryAfter("buf generate");
  const command =
    "-- protoc -Iproto --routing_out=gen --descriptor_set_out=x --dependency_out=y a/a.proto".split(
      " ",
    );
  for (const args of [command, ["--all", ...command]]) {
    expect(repo.check(args).stdout).toBe("1 generated file is current.\n");
  }
});
