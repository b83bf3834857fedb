import type { Plan, Run } from "../toolchain/plan.js";
import { runWider } from "./aggregates.js";
import { type Drift, needsDecision } from "./drift.js";
import { type Comparison, findDrift, oneForEachFile } from "./find-drift.js";

export interface Fix {
  /** The drift of the run, with what else would be wrong after the commands. */
  drift: Drift[];
  /** The commands that generate. There are none if we know of none that keeps the aggregates whole. */
  commands: string[][];
  whyNoCommand?: string;
}

const dropsServices =
  "This command would drop services from the index, so use the one that generates them all.";
const mayDropProtos =
  "Another plugin may make a file from more protos than this command has, so use the one that generates them all.";

/**
 * Finds how to generate again. A narrowed command would drop the left-out protos from an aggregate,
 * so the fix takes them in. Their files have not been compared, and may hold the fix up too.
 */
export async function findFix(plan: Plan, run: Run, comparison: Comparison): Promise<Fix> {
  const { drift, protosToKeep, indexNeedsThem } = comparison;
  if (protosToKeep.length === 0) return { drift, commands: plan.commands() };

  const wider = await runWider(protosToKeep, plan, run);
  if (wider === undefined) {
    return { drift, commands: [], whyNoCommand: indexNeedsThem ? dropsServices : mayDropProtos };
  }
  const ofWider = await findDrift(wider.plan, wider.run);
  const remaining = ofWider.drift.filter((file) => file.kind === "orphan" || needsDecision(file));
  return { drift: oneForEachFile([...remaining, ...drift]), commands: wider.plan.commands() };
}
