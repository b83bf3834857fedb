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
import type { Diagnostic } from "../../support/diagnostic.js";
import type { Plan, Run } from "../toolchain/plan.js";
import { findClashes } from "./clashes.js";
import { compareFile, type Difference, type Drift } from "./drift.js";
import type { Formatter } from "./formatter.js";
import { findIndexDrift, findIndexes } from "./index-drift.js";
import { findLeftovers } from "./leftovers.js";
import { hasOurPreamble, readGeneratedFile, readMark } from "./preamble.js";

export interface Comparison {
  drift: Drift[];
  notes: Diagnostic[];
  /** The files that differ because a narrowed run made them from too few protos. */
  uncompared: string[];
  /** The protos that were not in the run, and must be in any run that writes those files. */
  indexedProtos: string[];
}

/** Compares what a run has generated with the repository. */
export async function findDrift(plan: Plan, run: Run, formatter?: Formatter): Promise<Comparison> {
  const ours = [...run.files].flatMap(([path, copy]) => readGeneratedFile(path, copy) ?? []);
  const { leftOut, leftOutProtos, orphans, notes } = await findLeftovers(plan, run);
  const indexes = findIndexes(ours, leftOut, run);

  const differing = [...run.files].flatMap(([path, copy]) => compareFile(path, copy) ?? []);
  const isPartOfAll = run.isNarrowed && leftOutProtos.length > 0;
  const combined = isPartOfAll ? await combinedAmong(differing, plan) : [];
  const shrunken = indexes.filter(({ isShrunken }) => isShrunken);
  const incomparable = [...combined, ...shrunken.flatMap(({ files }) => files)];
  const inIndexes = shrunken.flatMap((index) => index.leftOut.flatMap(({ proto }) => proto ?? []));

  let findings = differing;
  if (formatter !== undefined) {
    const toFormat = differing.filter(({ path, texts }) => texts && !incomparable.includes(path));
    await formatter(toFormat, [...run.files.keys()]);
    findings = differing.flatMap(({ path, copy }) => compareFile(path, copy) ?? []);
  }
  const excused = findings.filter((one) => one.kind === "stale" && incomparable.includes(one.path));
  const all = [
    ...findings.filter((finding) => !excused.includes(finding)),
    ...orphans.map((path): Drift => ({ kind: "orphan", path })),
    ...indexes.flatMap((index) => findIndexDrift(index, run, plan)),
    ...findings.filter(({ kind }) => kind === "foreign"),
    ...(await findClashes(plan, ours)),
  ];
  // Of two findings on one file, the later is the more telling.
  const drift = new Map(all.map((finding) => [finding.path, finding]));
  return {
    drift: [...drift.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    notes,
    uncompared: excused.map(({ path }) => path).filter((path) => !drift.has(path)),
    indexedProtos: [...new Set(combined.length > 0 ? leftOutProtos : inIndexes)].sort(),
  };
}

/** The files that other plugins make from all protos: neither a name nor a comment tells of one. */
async function combinedAmong(files: Difference[], plan: Plan): Promise<string[]> {
  const unnamed = files.filter(({ copy }) => !hasOurPreamble(copy) && !readMark(copy)?.proto);
  if (unnamed.length === 0) return [];
  const protos = (await plan.record()).flatMap(({ proto }) => proto.protoFile);
  const stems = protos.map(({ name }) => basename(name, ".proto"));
  const starts = stems.flatMap((stem) => [`${stem}.`, `${stem}_`, `${stem}-`]);
  const paths = unnamed.map(({ path }) => path);
  return paths.filter((path) => !starts.some((start) => basename(path).startsWith(start)));
}
