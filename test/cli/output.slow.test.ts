import { expect, test } from "vitest";
import { serviceOf, templates } from "../support/proto-text.js";
import { repository } from "../support/repository.js";
import { pluginPath } from "../support/tools.js";
import { run } from "../support/workspace.js";

/** The shell's `cli` is the executable. The list of RPCs is larger than a pipe's buffer. */
function inShell(script, rpcs = 1) {
  const rules = Array(rpcs).fill(templates("{k=**}"));
  const repo = repository({ "proto/test.proto": serviceOf(rules) });
  const command = ["/bin/bash", "-c", `cli() { node "$0" "$@"; }; ${script}`, pluginPath];
  return run(repo.dir, command, { env: { PATH: repo.shellPath } });
}

test.each([
  ["a full disk", "cli explain --json >/dev/full"],
  ["a disk that fills", "head -c 2047950 /dev/zero >out; ulimit -f 2000; cli explain --json >>out"],
  ["a full disk, for text", "cli explain >/dev/full"],
  ["a full disk, for the help", "cli --help >/dev/full"],
])("an answer that is cut short by %s gives 2", (_, script) => {
  const { status, stderr } = inShell(script);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/cannot write to standard output: E(NOSPC|FBIG)/),
  ]);
});

test("check says so too, and its status is still its verdict", () => {
  const { status, stderr } = inShell("cli check >/dev/full");
  expect([status, stderr]).toEqual([1, expect.stringContaining("cannot write to standard output")]);
});

test("a reader that stops early changes nothing, and a slow one gets all", () => {
  const early = inShell("set -o pipefail; cli explain --json | head -1", 3000);
  expect([early.status, early.stdout, early.stderr]).toEqual([0, "[\n", ""]);
  const slow = inShell("cli explain --json | (read -r first; sleep 0.3; echo $first; cat)", 3000);
  expect(JSON.parse(slow.stdout)).toHaveLength(3000 + 2);
});
