import { expect, test } from "vitest";
import { moduleA, repositoryAfter, template } from "../../support/repository.js";
import { pluginPath } from "../../support/tools.js";
import { changedA, files, generated, tools } from "./formatted.js";

const addLicence = `for f in gen/*.ts gen/*/*.ts; do sh 'my tools/licence.sh' <$f >new; mv new $f; done`;

test.each([
  ["npx prettier --stdin-filepath", "prettier --write gen"],
  ["biome format --stdin-file-path", "biome format --write gen"],
  ["/bin/sh 'my tools/licence.sh'", addLicence],
])("with %s, formatted code passes and a real change fails", (formatter, format) => {
  const repo = generated();
  repo.shell(format);
  expect(repo.check().status).toBe(1);
  expect(repo.check(["--formatter", formatter])).toMatchObject({ status: 0, stderr: "" });

  repo.write(changedA);
  const { status, drift, stdout, fix } = repo.check([`--formatter=${formatter}`]);
  expect([status, drift]).toEqual([1, [`stale: ${moduleA}`]]);
  // The diff is between formatted texts, so it begins with the change.
  expect(stdout).toMatch(/^stale: .*\n.*\n.*\n {2}-\s+\/\/ name: \{k=a\/\*\}\n/);
  expect(fix).toMatch(/format the generated files\.\n$/);
  repo.shell(fix);
  expect(repo.read(moduleA)).toContain("changed");
});

test("a narrowed check reads the imports of a formatted CommonJS index", () => {
  const opt = "    opt: index=true,target=js,js_import_style=legacy_commonjs\n";
  const script = "buf generate; prettier --write gen";
  const repo = repositoryAfter(script, { ...files, "buf.gen.yaml": template + opt }, tools);
  expect(repo.check(["--path=proto/a", "--formatter", "prettier --stdin-filepath"]).status).toBe(0);
});

test.each([
  ["not-installed --stdin", /cannot find not-installed/],
  [
    "node -e 'console.error(`no luck`); process.exit(3)'",
    /no luck\n.*formatting gen\/a\/\S+ with node failed \(exit status 3\)/,
  ],
  ["prettier | cat", /starts no shell/],
  ["prettier 'x", /starts no shell/],
  ["", /takes one program/],
  ["npx", /name a formatter after npx/],
  // These read the file at the path, so they would call any file current.
  ["prettier", /does not print what it gets on standard input/],
  ["cat", /does not print what it gets on standard input/],
  ["node -e process.stdin.resume()", /does not print what it gets on standard input/],
])("--formatter %j gives exit status 2", (formatter, message) => {
  const repo = generated();
  repo.write(changedA);
  const { status, stderr } = repo.check(["--formatter", formatter]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

// `repo.check` asserts that no file has changed.
test.each([
  ["prettier --write", "prettier --stdin-filepath"],
  ["prettier --write gen", "prettier --stdin-filepath"],
  ["biome format --write", "biome format --stdin-file-path"],
  ["biome check --write", "biome check --write --stdin-file-path"],
  ["/usr/bin/tee", "prettier --stdin-filepath"],
])("%s changes no file, and gives the right command", (formatter, right) => {
  const repo = generated();
  repo.write(changedA);
  const { status, stderr } = repo.check(["--formatter", formatter]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`as in --formatter "${right}"\n`)]);
});

test.each([
  ["prettier --write", "prettier --write gen"],
  ["biome format --write", "biome format --write gen"],
])("%s is refused even where it has nothing left to rewrite", (formatter, format) => {
  const repo = generated();
  repo.shell(format);
  expect(repo.check(["--formatter", formatter]).status).toBe(2);
});

test("a flag that only sounds like writing is accepted", () => {
  const repo = generated();
  repo.shell("biome check --write --linter-enabled=false gen");
  const formatter = "biome check --write --linter-enabled=false --stdin-file-path";
  expect(repo.check(["--formatter", formatter]).status).toBe(0);
});

test("on a terminal, a slow formatter gets a line of progress that names its file", () => {
  const repo = generated();
  repo.write({ ...changedA, "slow.sh": "sleep 2.6; cat" });
  const check = `node ${pluginPath} check --formatter 'sh slow.sh'`;
  // `script` gives the command a terminal. Both run at once, to wait only once.
  repo.shell(`${check} 2>piped.log & script -qc "${check}" terminal.log </dev/null || :; wait`);
  expect(repo.read("terminal.log")).toContain(`Formatting 1 of 1: ${moduleA}`);
  expect(repo.read("piped.log")).toBe("");
});
