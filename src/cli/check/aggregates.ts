// Finds the aggregates that a narrowed run has made from too few protos. find-drift.ts has the terms.
import { readFileSync } from "node:fs";
import type { Plan, Run } from "../toolchain/plan.js";
import { ifCompilerFails } from "../toolchain/sandbox.js";
import { copiesOf, type Difference } from "./drift.js";
import { type Index, lacksLeftOutModules } from "./index-drift.js";
import { readMark } from "./mark.js";
import { hasOurPreamble } from "./preamble.js";

export interface Aggregates {
  paths: Set<string>;
  /** The left-out protos that belong in them. */
  protos: string[];
  hasOurIndex: boolean;
}

export async function findAggregates(
  differences: Difference[],
  indexes: Index[],
  leftOutProtos: string[],
  plan: Plan,
  run: Run,
): Promise<Aggregates> {
  if (!plan.isNarrowed || leftOutProtos.length === 0) {
    return { paths: new Set(), protos: [], hasOurIndex: false };
  }
  const ours = indexes.filter((index) => lacksLeftOutModules(index, run, plan));
  const ofOthers = await otherPluginsAggregates(differences, leftOutProtos, plan, run);
  const inOurs = ours.flatMap(({ leftOut }) => leftOut.flatMap(({ proto }) => proto ?? []));
  // Where we cannot find out, any file of another plugin may need all protos.
  const needsAll = ofOthers === undefined || ofOthers.length > 0;
  return {
    paths: new Set([...ours.flatMap(({ files }) => files), ...(ofOthers ?? [])]),
    protos: [...new Set(needsAll ? leftOutProtos : inOurs)].sort(),
    hasOurIndex: ours.length > 0,
  };
}

/**
 * A name does not tell what a file is made from. So this generates again with the left-out protos,
 * and takes the files that then come out differently. It gives nothing if that run is not possible.
 */
async function otherPluginsAggregates(
  differences: Difference[],
  leftOutProtos: string[],
  plan: Plan,
  run: Run,
): Promise<string[] | undefined> {
  const candidates = copiesOf(differences, run).filter(
    ([, copy]) => !hasOurPreamble(copy) && readMark(copy)?.proto === undefined,
  );
  if (candidates.length === 0) return [];
  const wider = await runWider([...new Set(leftOutProtos)], plan, run);
  if (wider === undefined) return undefined;
  const changed = candidates.filter(([path, copy]) => {
    const widerCopy = wider.run.files.get(path);
    return widerCopy !== undefined && !readFileSync(widerCopy).equals(readFileSync(copy));
  });
  return changed.map(([path]) => path);
}

/** Repeats a run with these protos too. It gives nothing if no such command is known, or it fails. */
export async function runWider(
  protos: string[],
  plan: Plan,
  { plugins, files }: Run,
): Promise<{ plan: Plan; run: Run } | undefined> {
  const wider = await plan.widenTo(protos);
  if (wider === undefined) return undefined;
  const run = await wider.generate(plugins, { quiet: true }).catch(ifCompilerFails(undefined));
  if (run === undefined) return undefined;
  // An argument can also take in protos, as when it replaces a filter of the buf.gen.yaml.
  const losesFiles = [...files.keys()].some((path) => !run.files.has(path));
  return losesFiles ? undefined : { plan: wider, run };
}
