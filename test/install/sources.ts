import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { nodeModules, root } from "../support/tools.js";
import { emptyFolder, mustRun, oncePerRun } from "../support/workspace.js";

/** A copy of the working tree, so that packing does not rebuild dist/ under other tests. */
export function checkout() {
  const dir = emptyFolder();
  const built = [".git", "node_modules", "dist"].map((name) => join(root, name));
  cpSync(root, dir, { recursive: true, filter: (path) => !built.includes(path) });
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "copy"]]) {
    mustRun(dir, [...git, ...args]);
  }
  return dir;
}

export function tarball() {
  const destination = oncePerRun("tarball", () => {
    const dir = checkout();
    symlinkSync(nodeModules, join(dir, "node_modules"));
    const folder = emptyFolder();
    mustRun(dir, ["npm", "pack", "--pack-destination", folder]);
    return folder;
  });
  return join(destination, readdirSync(destination)[0]);
}
