import { execFileSync, execSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { benchScratch, nodeModules, root } from "../test/support/tools.js";

/** The executable of the commit that `BASELINE` names, if it is set. It is built once. */
export function baselinePlugin(): string | undefined {
  const revision = process.env.BASELINE;
  if (!revision) return undefined;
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
