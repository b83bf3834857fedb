// A leftover is a generated file in an output folder that this run did not write. This file judges
// those that this plugin wrote there. Under `--all`, other-leftovers.ts judges the rest.
import { resolve } from "node:path";
import type { Diagnostic } from "../../support/diagnostic.js";
import { filesUnder, isWithin } from "../files-under.js";
import type { Entry, Plan, Run } from "../toolchain/plan.js";
import type { Drift } from "./drift.js";
import { leftOutAmong } from "./left-out.js";
import { judgeOtherLeftovers } from "./other-leftovers.js";
import { type GeneratedFile, readGeneratedFile } from "./preamble.js";

interface Leftovers {
  drift: Drift[];
  notes: Diagnostic[];
  /** Our modules whose protos were left out, and the index files that they use. */
  leftOut: GeneratedFile[];
  /** The protos of those modules, and those of the other plugins' files that were left out. */
  leftOutProtos: string[];
}

export async function findLeftovers(plan: Plan, run: Run): Promise<Leftovers> {
  const ourOuts = outsOf(plan.entries);
  const otherOuts = run.plugins === "all plugins" ? outsOf(plan.neighbours) : [];
  const outs = [...new Set([...ourOuts, ...otherOuts])];
  const unwritten = unwrittenIn(outs, run);
  // A file with another root belongs to a template or a package whose `out` lies below ours.
  const ours = unwritten
    .flatMap((path) => readGeneratedFile(path) ?? [])
    .filter(({ root }) => ourOuts.includes(root));
  const modules = await leftOutAmong(ours, "this plugin", plan, run);
  const leftOut = withTheirIndexes(modules, ours, run);
  const orphans = ours.filter((file) => !leftOut.has(file));
  const leftovers: Leftovers = {
    drift: orphans.map(({ path }) => ({ kind: "orphan", path })),
    notes: [],
    leftOut: [...leftOut],
    leftOutProtos: [...leftOut].flatMap(({ proto }) => proto ?? []),
  };
  if (run.plugins === "this plugin") return leftovers;

  const judged = new Set(ours.map(({ path }) => path));
  // Without cleaning, only the folders of the other plugins say anything about other files.
  const searched = plan.cleans ? outs : otherOuts;
  const rest = unwritten.filter(
    (path) => !judged.has(path) && searched.some((out) => isWithin(out, path)),
  );
  const others = await judgeOtherLeftovers(rest, outs, plan, run);
  return {
    drift: [...leftovers.drift, ...others.drift],
    notes: others.notes,
    leftOut: leftovers.leftOut,
    leftOutProtos: [...leftovers.leftOutProtos, ...others.leftOutProtos],
  };
}

function withTheirIndexes(
  modules: GeneratedFile[],
  files: GeneratedFile[],
  run: Run,
): Set<GeneratedFile> {
  // A run that writes an index writes all of its files, so any other file of that index is old.
  const users = modules.filter(({ usesIndex, index }) => usesIndex && !run.files.has(index));
  const usedIndexes = new Set(users.map(({ index }) => index));
  const indexFiles = files.filter(({ proto, index }) => !proto && usedIndexes.has(index));
  return new Set([...modules, ...indexFiles]);
}

function outsOf(entries: Entry[]): string[] {
  return [...new Set(entries.map(({ out }) => resolve(out)))];
}

function unwrittenIn(outs: string[], run: Run): string[] {
  const paths = new Set(outs.flatMap((out) => filesUnder(out, ["node_modules", ".git"])));
  return [...paths].filter((path) => !run.files.has(path));
}
