import { mkdtempSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { filesUnder, shownPath } from "../files-under.js";
import type { Plugins, Run } from "./plan.js";

/** Gives the path to write to in place of an entry's `out`. */
export type Redirect = (out: string, title: string, isOurs: boolean) => string;

/** Lets `generate` write to scratch folders, and gives the copy of each file by its real path. */
export async function captureOutput(
  parent: string,
  plugins: Plugins,
  generate: (redirect: Redirect) => Promise<Run["codegenRequests"]>,
): Promise<Omit<Run, "plugins">> {
  const folders: { title: string; real: string; scratch: string }[] = [];
  const codegenRequests = await generate(function redirect(out, title, isOurs): string {
    if (isArchive(out)) {
      if (isOurs) throw new Error(`cannot compare with the archive ${out}; generate into a folder`);
      return join(redirect(dirname(out), title, isOurs), basename(out));
    }
    // Other plugins may insert into each other's files, so they share a folder as they really do.
    const shared = folders.find(({ real }) => real === resolve(out));
    if (shared && plugins === "all plugins") return shared.scratch;
    const scratch = mkdtempSync(join(parent, "out"));
    folders.push({ title, real: resolve(out), scratch });
    return scratch;
  });

  // The compiler would refuse to write one file twice, but cannot see that across scratch folders.
  const copies = new Map<string, string>();
  const writers = new Map<string, string>();
  for (const { title, real, scratch } of folders) {
    for (const copy of filesUnder(scratch, [])) {
      const path = join(real, relative(scratch, copy));
      if (writers.has(path)) {
        throw new Error(
          `${writers.get(path)} and ${title} would both write ${shownPath(path)}; give each its own output folder, or remove one`,
        );
      }
      writers.set(path, title);
      copies.set(path, copy);
    }
  }
  return { files: copies, codegenRequests };
}

export function isArchive(out: string): boolean {
  return /\.(zip|jar|srcjar)$/.test(out);
}
