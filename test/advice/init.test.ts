import { join } from "node:path";
import { expect, test } from "vitest";
import { init, readableNotes, withNotesApi } from "../support/init-project.js";
import { initCases } from "./init-cases.js";

test.each(Object.entries(initCases))("the advice on %s works", (_, one) => {
  const project = withNotesApi(readableNotes, one.files);
  one.prepare?.(project);
  const dir = join(project, one.folder ?? ".");
  const result = init(dir, one.api ?? "notes");
  for (const advice of [one.says].flat()) expect(result.stdout + result.stderr).toContain(advice);
  one.follow(dir, result);
});
