// A run leaves *fresh* copies of its files in scratch folders. The repository is current if:
//
// 1. it has each of those files, with the same text (drift.ts);
// 2. our output folders have no file that we once wrote and would no longer write (leftovers.ts);
// 3. each index has every module that lies beside it (index-drift.ts);
// 4. no other plugin writes a file of the index's name (clashes.ts).
//
// A run on only some protos, as with `--path`, writes a smaller index than the right one. Its text
// cannot be compared, so there only the third rule applies to the index.
import { availableParallelism } from "node:os";
import type { Plan } from "../toolchain/plan.js";
import { findClashes, freshFiles } from "./clashes.js";
import { compareFile, type Drift } from "./drift.js";
import type { Formatter } from "./formatter.js";
import { findIndexDrift, findIndexes } from "./index-drift.js";
import { findLeftovers } from "./leftovers.js";
import { type GeneratedFile, readGeneratedFile } from "./preamble.js";

export interface Comparison {
  /** How many files the plan generated. */
  generated: number;
  drift: Drift[];
  /** The protos that were not in the run, and must be in any run that writes the index. */
  indexedProtos: string[];
}

/** Compares what a plan has generated with the repository. */
export async function findDrift(plan: Plan, formatter?: Formatter): Promise<Comparison> {
  const fresh = freshFiles(plan);
  const ours = ourFilesAmong(fresh);
  const indexFiles = ours.filter(({ proto }) => proto === undefined);
  const { leftOut, orphans } = await findLeftovers(plan, fresh);
  const indexes = findIndexes(ours, leftOut, fresh, plan);
  const shrunken = indexes.filter(({ isShrunken }) => isShrunken);

  // By path, so that a later and more telling finding replaces an earlier one.
  const drift = new Map<string, Drift>();
  await forEachInParallel([...fresh], async ([path, copy]) => {
    const isShrunken = shrunken.some(({ files }) => files.includes(path));
    const found = await compareFile(path, copy, isShrunken ? undefined : formatter);
    if (found === undefined || (isShrunken && found.kind === "stale")) return;
    drift.set(path, found);
  });
  for (const { path } of orphans) drift.set(path, { kind: "orphan", path });
  for (const index of indexes) {
    if (drift.get(index.path)?.kind === "foreign") continue;
    const found = findIndexDrift(index, plan);
    if (found !== undefined) drift.set(index.path, found);
  }
  for (const clash of await findClashes(plan, indexFiles)) drift.set(clash.path, clash);

  const indexedProtos = shrunken.flatMap((index) =>
    index.leftOut.flatMap((one) => one.proto ?? []),
  );
  return {
    generated: fresh.size,
    drift: [...drift.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    indexedProtos: [...new Set(indexedProtos)].sort(),
  };
}

function ourFilesAmong(fresh: Map<string, string>): GeneratedFile[] {
  const files = Array.from(fresh, ([path, copy]) => readGeneratedFile(path, copy));
  return files.filter((file) => file !== undefined);
}

/** A formatter takes a process for each file. This throws only when none is running any more. */
async function forEachInParallel<Item>(
  items: Item[],
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const errors: unknown[] = [];
  async function workThroughQueue(): Promise<void> {
    for (const item of queue) {
      await work(item).catch((error) => errors.push(error));
      if (errors.length > 0) return;
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, workThroughQueue));
  if (errors.length > 0) throw errors[0];
}
