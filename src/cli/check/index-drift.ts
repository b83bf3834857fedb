// The index gives one interceptor the header functions of every module beside it. Calls to a
// service that it lacks go out without their header, and nothing fails. Such an index is *partial*.
// Each run of the plugin writes the index anew, from the services that it sees, so an index becomes
// partial whenever the modules of one folder come from several runs.
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { runtimeName } from "../../emit/file-names.js";
import { statOf } from "../files-under.js";
import type { Plan, Run } from "../toolchain/plan.js";
import type { Drift } from "./drift.js";
import { extensionOf, type GeneratedFile } from "./preamble.js";

/** One index, and the modules that belong in it. */
export interface Index {
  path: string;
  /** The paths of the index and of the files that come with it. */
  files: string[];
  /** The modules that the run wrote beside it. */
  inRun: GeneratedFile[];
  /** The modules beside it whose protos were left out of the run. */
  leftOut: GeneratedFile[];
}

const needsOneRun = "An index must come from one run that sees every service";
const useOneCommand =
  "Generate them all with one buf.gen.yaml or command, give each command its own folder, or delete the modules that you no longer need.";
const earlierRunAdvice = `${needsOneRun}, but this one came from a run on only some of them.`;
const sharedFolderAdvice = [
  `${needsOneRun}, but this run does not generate every module there.`,
  useOneCommand,
];

/** The indexes among the files that a run wrote and those that it left out. */
export function findIndexes(inRun: GeneratedFile[], leftOut: GeneratedFile[]): Index[] {
  const all = [...inRun, ...leftOut];
  const indexes: Index[] = [];
  for (const { path, index } of all) {
    if (path !== index) continue;
    const isItsModule = (file: GeneratedFile): boolean =>
      file.index === path && file.proto !== undefined;
    const ownFiles = all.filter((file) => file.index === path && file.proto === undefined);
    indexes.push({
      path,
      files: ownFiles.map((file) => file.path),
      inRun: inRun.filter(isItsModule),
      leftOut: leftOut.filter(isItsModule),
    });
  }
  return indexes;
}

/** Whether the fresh copy has fewer modules than it should, because the command line asked for less. */
export function lacksLeftOutModules(index: Index, run: Run, plan: Plan): boolean {
  return plan.isNarrowed && run.files.has(index.path) && index.leftOut.length > 0;
}

/** Finds what a comparison of texts cannot: that an index and its modules do not fit together. */
export function findIndexDrift(index: Index, run: Run, plan: Plan): Drift[] {
  const { path, inRun, leftOut } = index;
  // The table of `google=true` has the same services as the index. The runtime has none.
  const paths = index.files.filter((file) => !basename(file).startsWith(runtimeName));
  function partial(lacks: string[], advice: string[], isFixedByGenerating = false): Drift[] {
    return paths.map((path) => ({ kind: "partial", path, lacks, advice, isFixedByGenerating }));
  }

  if (run.files.has(path)) {
    const imported = modulesOf(path, run.files.get(path));
    // The compiler has split this very command into several runs of the plugin.
    const splitOff = absentFrom(imported, inRun);
    if (splitOff.length > 0) return partial(splitOff, splitRunAdvice(plan));
    // Another command fills the same folder.
    const ofOther = absentFrom(imported, leftOut);
    if (ofOther.length > 0 && !plan.isNarrowed) return partial(ofOther, sharedFolderAdvice);
  }

  if (!statOf(path)?.isFile()) return [];
  const imported = modulesOf(path);
  const modules = [...inRun, ...leftOut];
  // The repository's index is from an earlier run on fewer protos.
  const lacks = absentFrom(imported, modules).filter((module) => statOf(module));
  if (lacks.length > 0) {
    if (leftOut.length === 0) return partial(lacks, [earlierRunAdvice], true);
    return partial(lacks, [earlierRunAdvice, useOneCommand], run.files.has(path));
  }

  // The text of an aggregate is not compared, so nothing else finds a module that it has too many.
  const wanted = new Set(modules.map((module) => module.path));
  const importsDeadModule = [...imported].some((module) => !wanted.has(module));
  return lacksLeftOutModules(index, run, plan) && importsDeadModule
    ? [{ kind: "stale", path }]
    : [];
}

function absentFrom(imported: Set<string>, modules: GeneratedFile[]): string[] {
  const paths = modules.map(({ path }) => path);
  return paths.filter((path) => !imported.has(path)).sort();
}

function splitRunAdvice({ reasonsForSeveralRuns }: Plan): string[] {
  if (reasonsForSeveralRuns.length === 0) return sharedFolderAdvice;
  const steps = reasonsForSeveralRuns.flatMap(({ cause, fix }) => [
    `${needsOneRun}, but ${cause}.`,
    fix,
  ]);
  return [...steps, "Then run check again."];
}

/** The paths of the modules that the index at `path` imports, read from `copy`. */
export function modulesOf(path: string, copy = path): Set<string> {
  // A formatter may have changed the quotes, and broken the line.
  const specifiers = /(?:from|require\()\s*(["'])(\.\/.*_routing)(?:\.[jt]s)?\1/g;
  const modules = new Set<string>();
  for (const [, quote, written = ""] of readFileSync(copy, "utf8").matchAll(specifiers)) {
    const name = quote === '"' ? JSON.parse(`"${written}"`) : written;
    modules.add(join(dirname(path), name + extensionOf(path)));
  }
  return modules;
}
