import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { root } from "./tools.js";

/** Builds the current source, and makes the folder that holds every test's files during the run. */
export default function setup() {
  execFileSync(process.execPath, ["--import=tsx", "scripts/build.ts"], {
    cwd: root,
    stdio: "inherit",
  });
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "routing-tests-")));
  process.env.SCRATCH_ROOT = scratch;
  // There are so many files that `rmSync` would keep Vitest from seeing its last worker end.
  return () => promisify(execFile)("rm", ["-rf", scratch]);
}
