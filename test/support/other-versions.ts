import { cpSync, existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.js";
import { mustRun } from "./workspace.js";

/** The node_modules of a package in test/versions. It is installed if `test/run-slow` has not done so. */
export function modulesOf(name) {
  const folder = join(root, "test/versions", name);
  const modules = join(folder, "node_modules");
  if (existsSync(modules)) return modules;

  // Workers may race, and the first wins.
  const aside = mkdtempSync(join(root, "node_modules/.versions-"));
  cpSync(folder, aside, { recursive: true, filter: (path) => path !== modules });
  mustRun(aside, ["npm", "ci", "--no-audit", "--no-fund"]);
  if (!existsSync(modules)) renameSync(join(aside, "node_modules"), modules);
  rmSync(aside, { recursive: true });
  return modules;
}

/** The executable of `buf-too-old`, or of `buf-oldest`, which is installed only on Linux for x64. */
export const otherBuf = (name) => join(modulesOf("others"), name, "bin/buf");
