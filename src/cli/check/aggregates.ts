// Finds the aggregates that a narrowed run has made from too few protos. find-drift.ts has the terms.
import { basename } from "node:path";
import type { Plan, Run } from "../toolchain/plan.js";
import { copiesOf, type Difference } from "./drift.js";
import { type Index, lacksLeftOutModules } from "./index-drift.js";
import { hasOurPreamble, readMark } from "./preamble.js";

export interface Aggregates {
  paths: Set<string>;
  /** The left-out protos that belong in them. */
  protos: string[];
}

export async function findAggregates(
  differences: Difference[],
  indexes: Index[],
  leftOutProtos: string[],
  plan: Plan,
  run: Run,
): Promise<Aggregates> {
  if (!plan.isNarrowed || leftOutProtos.length === 0) return { paths: new Set(), protos: [] };
  const ours = indexes.filter((index) => lacksLeftOutModules(index, run, plan));
  const ofOthers = await otherPluginsAggregates(differences, plan, run);
  const inOurs = ours.flatMap(({ leftOut }) => leftOut.flatMap(({ proto }) => proto ?? []));
  return {
    paths: new Set([...ours.flatMap(({ files }) => files), ...ofOthers]),
    protos: [...new Set(ofOthers.length > 0 ? leftOutProtos : inOurs)].sort(),
  };
}

/** The files of other plugins that neither their name nor their comment ties to one proto. */
async function otherPluginsAggregates(
  differences: Difference[],
  plan: Plan,
  run: Run,
): Promise<string[]> {
  const unnamed = copiesOf(differences, run).filter(
    ([, copy]) => !hasOurPreamble(copy) && !readMark(copy)?.proto,
  );
  if (unnamed.length === 0) return [];
  const protos = (await plan.record()).flatMap(({ proto }) => proto.protoFile);
  const stems = protos.map(({ name }) => basename(name, ".proto"));
  const starts = stems.flatMap((stem) => [`${stem}.`, `${stem}_`, `${stem}-`]);
  const paths = unnamed.map(([path]) => path);
  return paths.filter((path) => !starts.some((start) => basename(path).startsWith(start)));
}
