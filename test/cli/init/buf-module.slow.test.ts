import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { env, init, read, readableNotes, withNotesApi } from "../../support/init-project.js";
import { buf, pluginPath, root } from "../../support/tools.js";
import { mustRun, run } from "../../support/workspace.js";

const untidy = "node_modules/google-proto-files/google/notes/v1/notes.proto";
const proto = 'syntax = "proto3";';

test("after init, buf format -w leaves Google's protos alone, and check passes", () => {
  const dir = withNotesApi(readableNotes);
  const before = read(dir, untidy);
  expect(init(dir, "notes").stdout).toMatch(/^Wrote buf\.yaml, buf\.gen\.yaml/);
  // The protos are hard links that other tests share, so see first what buf would format.
  expect(run(dir, [buf, "ls-files"]).stdout).toBe("");
  run(dir, [buf, "format", "-w"]);
  expect(read(dir, untidy)).toBe(before);
  mustRun(dir, [pluginPath, "check", "--all", "--strict"], { env });
  for (const page of ["google.md", "upgrading.md"]) {
    expect(read(root, `docs/${page}`)).toContain(read(dir, "buf.yaml").split("\n").at(-2));
  }
});

test.each([
  ["a module elsewhere", { "buf.yaml": "version: v2\nmodules: [{ path: api }]" }, true],
  ["a module around it", { "buf.yaml": "version: v2\nmodules: [{ path: packages }]" }, false],
  [
    "a module inside it",
    { "buf.yaml": "version: v2\nmodules: [{ path: packages/app/api }]" },
    false,
  ],
  ["a buf.work.yaml", { "buf.work.yaml": "version: v1\ndirectories: [packages/app/api]" }, false],
  ["a buf.yaml in proto", { "packages/app/proto/buf.yaml": "version: v1" }, false],
])(
  "in a package of a workspace with %s, a buf.yaml is written only if none applies",
  (_, files, isWritten) => {
    const dir = withNotesApi(readableNotes, {
      ...files,
      "api/a.proto": proto,
      "packages/app/api/b.proto": proto,
    });
    const app = join(dir, "packages/app");
    mkdirSync(app, { recursive: true });
    expect(init(app, "notes").status).toBe(0);
    expect(existsSync(join(app, "buf.yaml"))).toBe(isWritten);
    mustRun(app, [pluginPath, "check", "--all", "--strict"], { env });
  },
);
