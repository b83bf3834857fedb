import { execFile } from "node:child_process";
import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** Makes the folder that holds every test's files, and removes it after the run. */
export default function setup() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "routing-tests-")));
  process.env.SCRATCH_ROOT = root;
  // There are so many files that `rmSync` would keep Vitest from seeing its last worker end.
  return () => promisify(execFile)("rm", ["-rf", root]);
}
