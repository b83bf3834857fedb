import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { statOf } from "../files-under.js";
import type { Plan } from "../toolchain/plan.js";
import type { Drift } from "./drift.js";
import { extensionOf, type GeneratedFile } from "./preamble.js";

/** One index, and the modules that belong in it. */
export interface IndexedFolder {
  path: string;
  /** Where the run wrote the index, if it did. */
  fresh: string | undefined;
  inRun: GeneratedFile[];
  /** The modules beside it whose protos exist, but were not in the run. */
  leftOut: GeneratedFile[];
}

const needsOneRun = "An index must come from one run that sees every service";

/** Finds an index that lacks a module beside it, so that calls would go without their header. */
export function findPartialIndex(folder: IndexedFolder, plan: Plan): Drift | undefined {
  const { path, fresh, inRun, leftOut } = folder;
  const partial = (modules: GeneratedFile[], copy: string, advice: string[]): Drift | undefined => {
    const imported = modulesOf(path, copy);
    const lacks = modules.map((module) => module.path).filter((one) => !imported.has(one));
    return lacks.length > 0 ? { kind: "partial", path, lacks: lacks.sort(), advice } : undefined;
  };
  const split = plan.splits.flatMap(({ cause, fix }) => [`${needsOneRun}, but ${cause}.`, fix]);
  const oneCommand =
    "Generate them all with one buf.gen.yaml or command, give each command its own folder, or delete the modules that you no longer need.";
  const shared = [`${needsOneRun}, but this run does not generate every module there.`, oneCommand];
  const narrowed = `${needsOneRun}, but this one came from a run on only some of them.`;

  const wouldBe =
    fresh &&
    (partial(inRun, fresh, split.length > 0 ? split : shared) ??
      (plan.isNarrowed ? undefined : partial(leftOut, fresh, shared)));
  if (wouldBe) return wouldBe;
  if (!statOf(path)) return undefined;
  const present = [...inRun, ...leftOut].filter((module) => statOf(module.path));
  return partial(present, path, [narrowed, ...(leftOut.length > 0 ? [oneCommand] : [])]);
}

/** Whether an index imports a module that is gone, or is an orphan. */
export function hasDeadImport({ path, inRun, leftOut }: IndexedFolder): boolean {
  const alive = new Set([...inRun, ...leftOut].map((module) => module.path));
  return [...modulesOf(path)].some((module) => !alive.has(module));
}

/** The paths of the modules that the index at `path` imports, read from `copy`. */
export function modulesOf(path: string, copy = path): Set<string> {
  const specifiers = /(?:from |require\()(["'])(\.\/.*_routing)(?:\.[jt]s)?\1/g;
  return new Set(
    Array.from(readFileSync(copy, "utf8").matchAll(specifiers), ([, quote, name = ""]) =>
      join(dirname(path), (quote === '"' ? JSON.parse(`"${name}"`) : name) + extensionOf(path)),
    ),
  );
}
