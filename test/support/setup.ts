import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./tools.js";

/** Builds the current source, and makes the folder that holds every test's files during the run. */
export default function setup() {
  execFileSync(process.execPath, ["--import=tsx", "scripts/build.ts"], {
    cwd: root,
    stdio: "inherit",
  });
  // The connection to Google follows these, and a developer's shell may have them.
  for (const name of Object.keys(process.env)) {
    if (/_EMULATOR_HOST|_UNIVERSE_DOMAIN/.test(name)) delete process.env[name];
  }
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "routing-tests-")));
  process.env.SCRATCH_ROOT = scratch;
  // There are so many files that waiting for their removal would add half a minute to a full run.
  return () => spawn("rm", ["-rf", scratch], { detached: true, stdio: "ignore" }).unref();
}
