import { expect, test } from "vitest";
import { example, installed, ownProtos } from "../recipes/project.js";
import { buf } from "../support/tools.js";
import { mustRun } from "../support/workspace.js";

// buf compiles every one of Google's protos for this, which is too slow for `npm test`.
test("buf lint leaves Google's files alone", () => {
  const proto = 'syntax = "proto3";\npackage a.v1;\n';
  const dir = installed(
    { ...example("own-protos"), "proto/a/v1/a.proto": proto },
    { allApis: true },
  );
  expect(mustRun(dir, [buf, "lint"]).stdout).toBe("");
  // So the same holds for the recipe without protos of one's own.
  expect(ownProtos["buf.yaml"].replace("  - path: proto\n", "")).toBe(
    example("google")["buf.yaml"],
  );
});
