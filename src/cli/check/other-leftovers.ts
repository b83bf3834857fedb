// Judges the leftovers that this plugin did not write into this `out`: the files of other plugins,
// and those of other templates. Only cleaning says that a folder is the generators' own, so without
// it none of them fails the check.
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { pluginName } from "../../support/identity.js";
import { isWithin, shownPath } from "../files-under.js";
import { isBuiltIn, type Plan, type Run } from "../toolchain/plan.js";
import type { Drift } from "./drift.js";
import { leftOutAmong } from "./left-out.js";
import { type Mark, readMark } from "./mark.js";

interface OtherLeftovers {
  drift: Drift[];
  notes: Diagnostic[];
  leftOutProtos: string[];
}

/** `outs` are the output folders of all plugins. Files that no generator has marked are passed over. */
export async function judgeOtherLeftovers(
  paths: string[],
  outs: string[],
  plan: Plan,
  run: Run,
): Promise<OtherLeftovers> {
  const marks = paths.flatMap((path) => readMark(path) ?? []);
  // A module of ours that comes here is a copy, or belongs to another template.
  const isOthers = ({ generator }: Mark): boolean => generator !== pluginName;
  const leftOut = await leftOutAmong(marks, "all plugins", plan, run);
  const leftOutProtos = leftOut
    .filter(isOthers)
    .flatMap(({ proto }) => (proto === undefined || isBuiltIn(proto) ? [] : proto));
  if (!plan.cleans) {
    return { drift: [], notes: await notesOnGone(marks.filter(isOthers), plan), leftOutProtos };
  }

  // A file that names no proto may be made from one that was left out.
  const kept = new Set(leftOut);
  const deleted = marks.filter((mark) => (mark.proto ? !kept.has(mark) : kept.size === 0));
  return { drift: judgeDeleted(deleted, marks, outs, run), notes: [], leftOutProtos };
}

/**
 * A file that cleaning would delete is an orphan, unless it lies in a folder that some command has
 * had as its `out`. That may have been this command earlier, or a second template that is in use.
 */
function judgeDeleted(deleted: Mark[], all: Mark[], outs: string[], run: Run): Drift[] {
  const roots = otherRoots(all, outs, run);
  return deleted.map(({ path }) => {
    const root = roots.find((folder) => isWithin(folder, path));
    return root === undefined ? { kind: "orphan", path } : { kind: "nested", path, root };
  });
}

/** The roots that the marks show, and that are not this command's. An outer one comes first. */
function otherRoots(marks: Mark[], outs: string[], run: Run): string[] {
  const roots = new Set(marks.flatMap(({ root }) => root ?? []));
  for (const out of outs) roots.delete(out);
  if (roots.size === 0) return [];
  // Some plugins, such as Go's, put their files into a folder below their `out`.
  for (const [path, copy] of run.files) roots.delete(readMark(path, copy)?.root ?? "");
  return [...roots].sort();
}

async function notesOnGone(marks: Mark[], plan: Plan): Promise<Diagnostic[]> {
  const notes: Diagnostic[] = [];
  for (const { path, proto } of marks) {
    if (proto === undefined || (await plan.findExisting())(proto)) continue;
    const cause = `${shownPath(path)} was generated from ${proto}, which is gone`;
    const fix = "Delete the file, unless another command generates it.";
    notes.push({ severity: "note", place: { file: path }, problem: new Problem(cause, fix) });
  }
  return notes;
}
