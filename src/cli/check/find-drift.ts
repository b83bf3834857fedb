import { readFileSync } from "node:fs";
import { filesUnder, statOf } from "../files-under.js";
import type { Plan } from "../toolchain/plan.js";
import { findClashes, freshFiles } from "./clashes.js";
import type { Drift } from "./drift.js";
import { findPartialIndex, hasDeadImport, type IndexedFolder } from "./index-drift.js";
import { type GeneratedFile, readGeneratedFile } from "./preamble.js";

export interface Comparison {
  /** How many files the plan generated. */
  generated: number;
  drift: Drift[];
  /** The protos that were not in the run, and must be in any run that writes the index. */
  indexedProtos: string[];
}

/** Compares what a plan has generated with the repository. */
export async function findDrift(plan: Plan): Promise<Comparison> {
  const fresh = freshFiles(plan);
  const present = new Set(
    // With `out: .`, other packages' modules are no orphans of this one.
    plan.outputs.realFolders.flatMap((real) => filesUnder(real, ["node_modules", ".git"])),
  );
  const inRun = Array.from(fresh).flatMap(([path, copy]) => readGeneratedFile(path, copy) ?? []);
  const others = [...present].flatMap(
    (path) => (!fresh.has(path) && readGeneratedFile(path)) || [],
  );
  const { kept, orphans } = await findOrphans(others, plan);

  const drift = new Map<string, Drift>();
  const report = (found: Drift | undefined): unknown => found && drift.set(found.path, found);
  for (const [path, copy] of fresh) report(compare(path, copy));
  for (const { path } of orphans) report({ kind: "orphan", path });

  const indexedProtos = new Set<string>();
  for (const folder of indexedFolders(inRun, kept, fresh)) {
    if (drift.get(folder.path)?.kind === "foreign") continue;
    if (plan.isNarrowed && folder.fresh && folder.leftOut.length > 0) {
      // The run has written a smaller index and runtime than the right ones.
      for (const { path, proto, index } of inRun) {
        const isStale = drift.get(path)?.kind === "stale";
        if (isStale && proto === undefined && index === folder.path) drift.delete(path);
      }
      if (statOf(folder.path) && hasDeadImport(folder))
        report({ kind: "stale", path: folder.path });
      for (const { proto = "" } of folder.leftOut) indexedProtos.add(proto);
    }
    report(findPartialIndex(folder, plan));
  }
  const indexFiles = inRun.filter(({ proto }) => !proto).map(({ path }) => path);
  for (const clash of await findClashes(plan, indexFiles)) report(clash);
  return {
    generated: fresh.size,
    drift: [...drift.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    indexedProtos: [...indexedProtos].sort(),
  };
}

function compare(path: string, copy: string): Drift | undefined {
  const stats = statOf(path);
  if (stats === undefined) return { kind: "missing", path };
  // An empty file has nothing to lose.
  const isOurs = stats.isFile() && (stats.size === 0 || readGeneratedFile(path));
  if (!isOurs) return { kind: "foreign", path };
  const read = (file: string): string => readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  const texts = { actual: read(path), expected: read(copy) };
  return texts.actual === texts.expected ? undefined : { kind: "stale", path, texts };
}

/** Of the files that the run did not write, keeps the modules that it left out, and their index. */
async function findOrphans(
  files: GeneratedFile[],
  plan: Plan,
): Promise<Record<"kept" | "orphans", GeneratedFile[]>> {
  const isLeftOut = files.some(({ proto }) => proto) ? await plan.findLeftOut() : () => false;
  const leftOut = new Set(files.filter(({ proto }) => proto && isLeftOut(proto)));
  const needed = new Set([...leftOut].flatMap(({ index, usesIndex }) => (usesIndex ? index : [])));
  const isKept = (file: GeneratedFile): boolean =>
    file.proto ? leftOut.has(file) : needed.has(file.index);
  return { kept: files.filter(isKept), orphans: files.filter((file) => !isKept(file)) };
}

function indexedFolders(
  inRun: GeneratedFile[],
  kept: GeneratedFile[],
  fresh: Map<string, string>,
): IndexedFolder[] {
  return [...inRun, ...kept]
    .filter(({ path, index }) => path === index)
    .map(({ path }) => {
      const isBeside = ({ proto, index }: GeneratedFile): boolean => !!proto && index === path;
      return {
        path,
        fresh: fresh.get(path),
        inRun: inRun.filter(isBeside),
        leftOut: kept.filter(isBeside),
      };
    });
}
