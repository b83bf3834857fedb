// A run leaves *fresh* copies of its files in scratch folders. The repository is current if:
//
// 1. it has each of those files, with the same text (drift.ts);
// 2. its output folders have no generated file that generating would remove (leftovers.ts);
// 3. each index has every module that lies beside it (index-drift.ts);
// 4. no other plugin writes a file of the index's name (clashes.ts).
//
// A run on only some protos, as with `--path`, writes a smaller index than the right one. Its text
// cannot be compared, so there only the third rule applies to it. Other plugins have indexes too.
import { basename } from "node:path";
import { runtimeName } from "../../emit/file-names.js";
import type { Diagnostic } from "../../support/diagnostic.js";
import type { Plan, Run } from "../toolchain/plan.js";
import { findClashes } from "./clashes.js";
import { compareFile, type Drift } from "./drift.js";
import type { Formatter } from "./formatter.js";
import { findIndexDrift, findIndexes } from "./index-drift.js";
import { findOtherLeftovers, findOurLeftovers } from "./leftovers.js";
import { hasOurPreamble, readGeneratedFile, readMark } from "./preamble.js";

export interface Comparison {
  drift: Drift[];
  notes: Diagnostic[];
  /** The files that differ because a narrowed run made them from too few protos. */
  uncompared: string[];
  /** The protos that were not in the run, and must be in any run that writes those files. */
  indexedProtos: string[];
}

/** Compares what a run has generated with the repository. `all` says that it ran all plugins. */
export async function findDrift(
  plan: Plan,
  run: Run,
  { all, formatter }: { all: boolean; formatter: Formatter | undefined },
): Promise<Comparison> {
  const ours = [...run.files].flatMap(([path, copy]) => readGeneratedFile(path, copy) ?? []);
  const leftovers = await findOurLeftovers(plan, run);
  const others = all ? await findOtherLeftovers(plan, run) : undefined;
  const indexes = findIndexes(ours, leftovers.leftOut, run);
  const shrunken = indexes.filter(({ isShrunken }) => isShrunken);
  const indexedProtos = protosOf(shrunken.flatMap(({ leftOut }) => leftOut));

  // By path, so that a later and more telling finding replaces an earlier one.
  const drift = new Map<string, Drift>();
  function compare(path: string, copy: string): void {
    const found = compareFile(path, copy);
    if (found === undefined) drift.delete(path);
    else drift.set(path, found);
  }
  for (const [path, copy] of run.files) compare(path, copy);

  const uncompared = shrunken.flatMap(({ files }) => files);
  const leftOutProtos = others ? [...protosOf(leftovers.leftOut), ...others.leftOut] : [];
  if (run.isNarrowed && leftOutProtos.length > 0) {
    const combined = await combinedAmong(
      [...run.files].filter(([path]) => drift.has(path)),
      plan,
    );
    uncompared.push(...combined);
    if (combined.length > 0) indexedProtos.push(...leftOutProtos);
  }
  const differing = uncompared.filter((path) => drift.get(path)?.kind === "stale");
  for (const path of differing) drift.delete(path);

  if (formatter) {
    const toFormat = [...run.files].filter(([path]) => "texts" in (drift.get(path) ?? {}));
    await formatter(toFormat, [...run.files.keys()]);
    for (const [path, copy] of toFormat) compare(path, copy);
  }
  for (const path of [...leftovers.orphans, ...(others?.orphans ?? [])]) {
    drift.set(path, { kind: "orphan", path });
  }
  for (const index of indexes) {
    const found = findIndexDrift(index, run, plan);
    // The table of `google=true` has the same services as the index.
    for (const path of index.files.filter((path) => !basename(path).startsWith(runtimeName))) {
      if (found && drift.get(path)?.kind !== "foreign") drift.set(path, { ...found, path });
    }
  }
  for (const clash of await findClashes(plan, ours)) drift.set(clash.path, clash);

  return {
    drift: [...drift.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    notes: others?.notes ?? [],
    uncompared: differing.filter((path) => !drift.has(path)).sort(),
    indexedProtos: [...new Set(indexedProtos)].sort(),
  };
}

function protosOf(files: { proto: string | undefined }[]): string[] {
  return files.flatMap(({ proto }) => proto ?? []);
}

/** The files that other plugins make from all protos: neither a name nor a comment tells of one. */
async function combinedAmong(files: [string, string][], plan: Plan): Promise<string[]> {
  const unnamed = files.filter(([, copy]) => !hasOurPreamble(copy) && !readMark(copy)?.proto);
  if (unnamed.length === 0) return [];
  const protos = (await plan.record()).flatMap(({ proto }) => proto.protoFile);
  const stems = protos.map(({ name }) => basename(name, ".proto"));
  const starts = stems.flatMap((stem) => [`${stem}.`, `${stem}_`, `${stem}-`]);
  const paths = unnamed.map(([path]) => path);
  return paths.filter((path) => !starts.some((start) => basename(path).startsWith(start)));
}
