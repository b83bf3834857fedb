// A run leaves a fresh copy of each of its files in a scratch folder. These are the verdicts:
//
//   missing   The run wrote the file, and the repository does not have it.        drift.ts
//   stale     The repository has another text.                                    drift.ts
//   foreign   The repository has a file there that this plugin did not write.     drift.ts
//   orphan    The file is generated code, and nothing generates it any more.      leftovers.ts
//   nested    buf would clean the file away, and it is from another `out`.        other-leftovers.ts
//   partial   The file is an index, and lacks a module that lies beside it.       index-drift.ts
//   clash     The file is an index, and another plugin writes one of its name.    clashes.ts
//
// A run need not have every proto, and two ideas follow from that:
//
// - A proto is *left out* if it exists and was not in the run. Its files are not orphans
//   (left-out.ts).
// - An *aggregate* is a file made from all protos of a run, such as an index. When the command line
//   *narrows* the run, as `--path` does, the fresh copy lacks the protos that were left out. So an
//   aggregate is not stale for having another text (aggregates.ts).
import type { Diagnostic } from "../../support/diagnostic.js";
import type { Plan, Run } from "../toolchain/plan.js";
import { findAggregates } from "./aggregates.js";
import { findClashes } from "./clashes.js";
import { type Copy, compareFile, copiesOf, type Difference, type Drift } from "./drift.js";
import type { Formatter } from "./formatter.js";
import { findIndexDrift, findIndexes } from "./index-drift.js";
import { findLeftovers } from "./leftovers.js";
import { readGeneratedFile } from "./preamble.js";

export interface Comparison {
  drift: Drift[];
  notes: Diagnostic[];
  /** The aggregates whose text differs, and about which nothing more is known. */
  differingAggregates: string[];
  /** The left-out protos that a fix must generate too, or it would drop them from an aggregate. */
  protosToKeep: string[];
  /** Whether our index is such an aggregate. */
  indexNeedsThem: boolean;
}

/** A file gets one verdict. If several apply, the first of these wins, since it explains the rest. */
const kindsByPriority: Drift["kind"][] = [
  "clash",
  "foreign",
  "partial",
  "nested",
  "orphan",
  "stale",
  "missing",
];

/** Compares what a run has generated with the repository. */
export async function findDrift(plan: Plan, run: Run, formatter?: Formatter): Promise<Comparison> {
  const ours = [...run.files].flatMap(([path, copy]) => readGeneratedFile(path, copy) ?? []);
  const leftovers = await findLeftovers(plan, run);
  const indexes = findIndexes(ours, leftovers.leftOut);

  let differences = compareFiles([...run.files]);
  const aggregates = await findAggregates(differences, indexes, leftovers.leftOutProtos, plan, run);
  const isAggregate = ({ path }: Difference): boolean => aggregates.paths.has(path);
  if (formatter !== undefined) {
    const texts = differences.filter((one) => isText(one) && !isAggregate(one));
    await formatter(copiesOf(texts, run), [...run.files.keys()]);
    differences = compareFiles(copiesOf(differences, run));
  }
  const isAllowed = (one: Difference): boolean => one.kind === "stale" && isAggregate(one);

  const drift = oneForEachFile([
    ...differences.filter((one) => !isAllowed(one)),
    ...leftovers.drift,
    ...indexes.flatMap((index) => findIndexDrift(index, run, plan)),
    ...findClashes(plan, run, ours),
  ]);
  const withVerdict = new Set(pathsOf(drift));
  const allowed = pathsOf(differences.filter(isAllowed));
  return {
    drift,
    notes: leftovers.notes,
    differingAggregates: allowed.filter((path) => !withVerdict.has(path)),
    protosToKeep: aggregates.protos,
    indexNeedsThem: aggregates.hasOurIndex,
  };
}

function compareFiles(copies: Copy[]): Difference[] {
  return copies.flatMap(([path, copy]) => compareFile(path, copy) ?? []);
}

function isText(difference: Difference): boolean {
  return difference.kind !== "missing" && difference.texts !== undefined;
}

/** Gives the winning verdict of each file, in the order of their paths. Of equals, the first wins. */
export function oneForEachFile(findings: Drift[]): Drift[] {
  const winners = new Map<string, Drift>();
  for (const kind of kindsByPriority) {
    for (const finding of findings) {
      if (finding.kind === kind && !winners.has(finding.path)) winners.set(finding.path, finding);
    }
  }
  return [...winners.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

function pathsOf(findings: Drift[]): string[] {
  return findings.map(({ path }) => path);
}
