import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { pluginPath, root } from "../support/tools.js";
import { run } from "../support/workspace.js";

test.each([[["--help"]], [["-h"]], [["check", "--help"]]])("%j prints the help", (args) => {
  const { status, stdout } = run(root, [pluginPath, ...args]);
  expect(stdout).toContain("protoc-gen-routing check -- protoc");
  expect(status).toBe(0);
});

test("--version prints the package's version", () => {
  expect(run(root, [pluginPath, "--version"]).stdout).toBe(
    `protoc-gen-routing v${manifest.version}\n`,
  );
});

test("an unknown argument is refused, with what is valid", () => {
  const { status, stderr } = run(root, [pluginPath, "chek"]);
  expect(stderr).toBe(
    'protoc-gen-routing: unknown argument "chek"; valid: init, check, explain, --help, --version\n',
  );
  expect(status).toBe(2);
});

// util-linux's script gives a command a terminal.
test.runIf(process.platform === "linux")(
  "on a terminal it prints the help and does not wait",
  () => {
    const command = ["script", "-qec", "bin/protoc-gen-routing.cjs", "/dev/null"];
    expect(run(root, command, { timeout: 30_000 }).stdout).toContain("As a plugin");
  },
);

test("a plugin run loads neither the commands nor TypeScript", () => {
  const bundle = readFileSync(join(root, "dist/plugin-main.cjs"), "utf8");
  expect(bundle).toContain("// src/plugin/plugin.ts");
  expect(bundle).not.toMatch(
    /src\/cli\/|node_modules\/(yaml|diff|typescript)\/|require\("(?!node:)/,
  );
});
