import { readFileSync } from "node:fs";
import { join } from "node:path";
import cmdShim from "cmd-shim";
import { expect, test, vi } from "vitest";
import { describeDrift } from "../../../src/cli/check/report.js";
import { readRequestText, refuseExtraArgument } from "../../../src/cli/explain/request.js";
import { parseArguments } from "../../../src/cli/toolchain/arguments.js";
import {
  candidatePaths,
  shimCommand,
  shimFor,
  toolName,
} from "../../../src/cli/toolchain/executables.js";
import { readGenerators } from "../../../src/cli/toolchain/protoc-plugins.js";
import { tidyErrors, withSandbox } from "../../../src/cli/toolchain/sandbox.js";
import { shellOf } from "../../../src/cli/toolchain/shell.js";
import { emptyFolder } from "../../support/workspace.js";

const generatorOf = (platform, ...words) =>
  readGenerators(
    parseArguments(words, () => true),
    platform,
  )[0];

// As in protoc's `IsWindowsAbsolutePath` (command_line_interface.cc).
test.each([
  ["win32", "C:/repo/gen", "", "C:/repo/gen"],
  ["win32", "c:\\my repo\\gen", "", "c:\\my repo\\gen"],
  ["win32", "target=js:C:/repo/gen", "target=js", "C:/repo/gen"],
  ["win32", "target=js:gen", "target=js", "gen"],
  ["linux", "C:/repo/gen", "C", "/repo/gen"],
])("on %s, --routing_out=%s", (platform, value, parameter, out) => {
  expect(generatorOf(platform, `--routing_out=${value}`)).toMatchObject({ parameter, out });
});

test("a --plugin path with backslashes is named after its file", () => {
  const path = "node_modules\\.bin\\protoc-gen-routing.CMD";
  expect(generatorOf("win32", `--plugin=${path}`, "--routing_out=gen").command).toEqual([path]);
  expect(toolName("C:\\tools\\buf.EXE", "win32")).toBe("buf");
});

test("programs are looked for on PATH, then in each node_modules\\.bin", () => {
  const machine = { platform: "win32", cwd: "C:\\my repo", path: '"D:\\Program Files\\x";' };
  const folders = [
    "D:\\Program Files\\x",
    "C:\\my repo\\node_modules\\.bin",
    "C:\\node_modules\\.bin",
  ];
  expect(candidatePaths("buf", machine)).toEqual(
    folders.flatMap((folder) => [`${folder}\\buf.exe`, `${folder}\\buf.cmd`]),
  );
  expect(candidatePaths("tools/protoc.EXE", machine)).toEqual(["C:\\my repo\\tools\\protoc.EXE"]);
});

test.each([
  ["protoc/protoc.cjs", "#!/usr/bin/env node\n", ["node.exe"]],
  ["@bufbuild/buf/bin/buf", "#!/usr/bin/env node\n", ["node.exe"]],
  ["native/tool.exe", "MZ", []],
])("npm's real shim for %s gives its program", async (target, content, node) => {
  const dir = emptyFolder({ [target]: content });
  await cmdShim(join(dir, target), join(dir, ".bin/tool"));
  const text = readFileSync(join(dir, ".bin/tool.cmd"), "utf8");
  expect(
    shimCommand("C:\\my repo\\node_modules\\.bin\\tool.cmd", text, "node.exe", "win32"),
  ).toEqual([...node, `C:\\my repo\\node_modules\\${target.replaceAll("/", "\\")}`]);
});

test("another batch file is refused", () => {
  expect(() => shimCommand("x.cmd", "@echo hello", "node", "win32")).toThrow("name the .exe");
});

test("our own shims are ASCII, which every code page reads alike, and keep any path", () => {
  const node = "C:\\Program Files\\nöde.exe";
  const scripts = ["C:\\José app\\100% mine\\a.cjs", "C:\\José app\\recorder-main.cjs"];
  const shims = scripts.map((script) => shimFor(script, node, "win32"));
  // One run of a compiler can need both. cmd.exe expands a variable once.
  const env = Object.assign({}, ...shims.map((shim) => shim.env));
  for (const [index, { extension, text }] of shims.entries()) {
    expect([extension, text]).toEqual([".cmd", expect.stringMatching(/^[ -~]+\r\n$/)]);
    expect(text.replace(/%(\w+)%/g, (_, name) => env[name])).toBe(
      `@"${node}" "${scripts[index]}"\r\n`,
    );
  }
});

test("a compiler gets the variables of the shims that were made for it", async () => {
  const script = "C:\\José app\\a.cjs";
  const output = await withSandbox((sandbox) => {
    const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
    sandbox.executableFor(script);
    platform.mockRestore();
    return sandbox.run({ name: "env", command: ["/usr/bin/env"] }, []);
  });
  expect(output).toContain(`=${script}\n`);
});

test("a tool's errors lose their CRLF", () => {
  expect(tidyErrors("a.proto: bad\r\n  Fix it.\r\nb.proto: bad\r\n")).toBe(
    "a.proto: bad\n  Fix it.\nb.proto: bad\n",
  );
});

// What a program gets for '{"name": "a/b"}' and for '{"name":"a/b"}'.
test.each([
  ["cmd.exe", ["'{name:", "a/b}'"], "'{name:a/b}'"],
  ["Windows PowerShell", ["{name:", "a/b}"], "{name:a/b}"],
])("a request that %s has broken up gets a hint that works there", async (_, words, word) => {
  const hint = /save the request in a file and write "@FILE"$/;
  expect(() => refuseExtraArgument(words, shellOf("win32", {}))).toThrow(hint);
  await expect(readRequestText(word, shellOf("win32", {}))).rejects.toThrow(hint);
});

test("the printed fix suits cmd.exe and PowerShell, or else Git Bash", () => {
  const orphans = ["gen/a.ts", "my gen/b.ts"].map((path) => ({ kind: "orphan", path }));
  const fix = (env) => {
    const shell = shellOf("win32", env);
    const protoc = [
      "protoc",
      "-IC:\\p",
      "-I",
      "my protos\\",
      "--routing_opt=a=1,b=2",
      "@args",
      'x"y',
    ];
    return describeDrift(orphans, [shell.makeFolder("out/gen"), protoc], shell)
      .filter((line) => line.startsWith("  "))
      .map((line) => line.trim());
  };
  expect(fix({})).toEqual([
    "del gen\\a.ts",
    'del "my gen\\b.ts"',
    "mkdir out\\gen",
    'protoc "-IC:\\p" -I "my protos\\\\" "--routing_opt=a=1,b=2" "@args" "x\\"y"',
  ]);
  expect(fix({ MSYSTEM: "MINGW64" }).slice(0, 2)).toEqual([
    "rm gen/a.ts 'my gen/b.ts'",
    "mkdir -p out/gen",
  ]);
});
