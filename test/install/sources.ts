import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { nodeModules, root } from "../support/tools.js";
import { emptyFolder, mustRun, oncePerRun } from "../support/workspace.js";

/** A copy of the working tree, so that packing does not rebuild dist/ under other tests. */
function checkout() {
  const dir = emptyFolder();
  const filter = (path) => ![".git", "node_modules", "dist"].includes(basename(path));
  cpSync(root, dir, { recursive: true, filter });
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "copy"]]) {
    mustRun(dir, [...git, ...args]);
  }
  return dir;
}

export const gitUrl = () => `git+${pathToFileURL(oncePerRun("checkout", checkout))}`;

export function folderWithTarball(files) {
  const dir = emptyFolder(files);
  cpSync(tarball(), join(dir, basename(tarball())));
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
