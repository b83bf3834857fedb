import { resolve } from "node:path";
import { filesUnder } from "../files-under.js";
import type { Plan } from "../toolchain/plan.js";
import { type GeneratedFile, readGeneratedFile } from "./preamble.js";

/** The files that an entry once wrote, and that this run did not. */
export interface Leftovers {
  /** The modules whose protos exist but were not in the run, and the index files that they use. */
  leftOut: GeneratedFile[];
  /** All the others, which nothing generates any more. */
  orphans: GeneratedFile[];
}

export async function findLeftovers(plan: Plan, fresh: Map<string, string>): Promise<Leftovers> {
  const files = writtenEarlier(plan, fresh);
  // Asking which protos exist can take another run of the compiler.
  if (!files.some(({ proto }) => proto !== undefined)) return { leftOut: [], orphans: files };

  const isLeftOut = await plan.findLeftOut();
  const modules = files.filter(({ proto }) => proto !== undefined && isLeftOut(proto));
  const usedIndexes = new Set(modules.filter((one) => one.usesIndex).map((one) => one.index));
  const indexFiles = files.filter((one) => one.proto === undefined && usedIndexes.has(one.index));
  const leftOut = new Set([...modules, ...indexFiles]);
  return { leftOut: [...leftOut], orphans: files.filter((file) => !leftOut.has(file)) };
}

function writtenEarlier(plan: Plan, fresh: Map<string, string>): GeneratedFile[] {
  const files: GeneratedFile[] = [];
  for (const out of new Set(plan.entries.map((entry) => resolve(entry.out)))) {
    for (const path of filesUnder(out, ["node_modules", ".git"])) {
      if (fresh.has(path)) continue;
      const file = readGeneratedFile(path);
      // A file with another root belongs to a template or a package whose `out` lies below ours.
      if (file?.root === out) files.push(file);
    }
  }
  return files;
}
