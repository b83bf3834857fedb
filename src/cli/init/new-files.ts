import { closeSync, mkdirSync, openSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../support/errors.js";
import { statOf } from "../files-under.js";
import { manualSection } from "./packages.js";

export function refuseExisting(paths: string[]): void {
  const found = paths.find(statOf);
  if (found === undefined) return;
  throw new Error(
    `${found} exists, and init overwrites nothing; to add the plugin to your set-up, see ${manualSection("Setting up by hand")}`,
  );
}

/** Writes all of these files, or none. */
export function writeNewFiles(files: Record<string, string | Buffer>): void {
  refuseExisting(Object.keys(files));
  const made: string[] = [];
  for (const [path, content] of Object.entries(files)) {
    try {
      const firstNewFolder = mkdirSync(dirname(path), { recursive: true });
      if (firstNewFolder !== undefined) made.push(firstNewFolder);
      // The file is known to be ours before a full disk can leave half of it.
      closeSync(openSync(path, "wx"));
      made.push(path);
      writeFileSync(path, content);
    } catch (error) {
      for (const ours of made) rmSync(ours, { recursive: true, force: true });
      throw new Error(`cannot write ${path}: ${messageOf(error)}`);
    }
  }
}
