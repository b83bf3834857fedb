import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Makes the folder that holds every test's files, and removes it after the run. */
export default function setup() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "routing-tests-")));
  process.env.SCRATCH_ROOT = root;
  return () => rmSync(root, { recursive: true, force: true });
}
