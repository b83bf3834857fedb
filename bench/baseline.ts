import { execFileSync, execSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { benchScratch, nodeModules, root } from "../test/support/tools.js";

/** The commit to compare with: the last release, unless `BASELINE` names another. */
const revision = process.env.BASELINE ?? "9b2df50";

/** Builds the plugin of that commit, once, and gives its executable. */
export function baselinePlugin(): string {
  const folder = join(benchScratch, "baseline");
  if (!existsSync(folder)) {
    mkdirSync(folder);
    const input = execFileSync("git", ["archive", revision], { cwd: root, maxBuffer: 2 ** 30 });
    execFileSync("tar", ["-x"], { cwd: folder, input });
    symlinkSync(nodeModules, join(folder, "node_modules"));
    execSync("npm run build", { cwd: folder, stdio: "pipe" });
  }
  return join(folder, "bin/protoc-gen-routing.cjs");
}
