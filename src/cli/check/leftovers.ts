// A leftover is a generated file in an output folder that this run did not write. It is an orphan,
// unless its proto was left out of the run.
import { relative, resolve } from "node:path";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { filesUnder, shownPath } from "../files-under.js";
import type { Entry, Plan, ProtoTest, Run } from "../toolchain/plan.js";
import type { Drift } from "./drift.js";
import { type GeneratedFile, hasOurPreamble, readGeneratedFile, readMark } from "./preamble.js";

/** The files that the run did not write, by output folder. */
type ByOut = Map<string, string[]>;

interface Leftovers {
  /** Our modules that are left out, and the index files that they use. */
  leftOut: GeneratedFile[];
  /** The protos of those modules, and of the other plugins' files that are left out. */
  leftOutProtos: string[];
  drift: Drift[];
  notes: Diagnostic[];
}

export async function findLeftovers(plan: Plan, run: Run): Promise<Leftovers> {
  const ours = new Map(outsOf(plan.entries).map((out) => [out, unwrittenIn(out, run)]));
  // A file with another root belongs to a template or a package whose `out` lies below ours.
  const files = [...ours].flatMap(([out, paths]) =>
    paths.flatMap((path) => readGeneratedFile(path) ?? []).filter(({ root }) => root === out),
  );
  // Asking which protos exist can take another run of the compiler.
  const isLeftOut = files.some(({ proto }) => proto) ? await run.findLeftOut() : () => false;
  const modules = files.filter(({ proto }) => proto !== undefined && isLeftOut(proto));
  // A run that writes an index writes all of its files.
  const users = modules.filter(({ usesIndex, index }) => usesIndex && !run.files.has(index));
  const usedIndexes = new Set(users.map(({ index }) => index));
  const indexFiles = files.filter(({ proto, index }) => !proto && usedIndexes.has(index));
  const leftOut = new Set([...modules, ...indexFiles]);
  const found: Leftovers = {
    leftOut: [...leftOut],
    leftOutProtos: modules.flatMap(({ proto }) => proto ?? []),
    drift: files.filter((file) => !leftOut.has(file)).map(({ path }) => ({ kind: "orphan", path })),
    notes: [],
  };
  if (run.plugins === "all plugins") await addOtherPlugins(found, ours, plan, run);
  return found;
}

/** Only cleaning says that a folder is the generators' own. Without it, nothing is an orphan. */
async function addOtherPlugins(found: Leftovers, ours: ByOut, plan: Plan, run: Run): Promise<void> {
  const belowOurs = new Set([...ours.values()].flat());
  const outs = outsOf(plan.cleans ? [...plan.entries, ...plan.neighbours] : plan.neighbours);
  // buf does not clean the working folder.
  const cleans = plan.cleans && outs.every((out) => relative(out, ".").startsWith(".."));
  let exists: ProtoTest | undefined;
  for (const path of new Set(outs.flatMap((out) => ours.get(out) ?? unwrittenIn(out, run)))) {
    const mark = readMark(path);
    if (mark === undefined || (belowOurs.has(path) && hasOurPreamble(path))) continue;
    if (cleans && !plan.isNarrowed) found.drift.push({ kind: "orphan", path });
    // The compilers have the well-known types built in.
    else if (mark.proto !== undefined && !mark.proto.startsWith("google/protobuf/")) {
      exists ??= await plan.findExisting();
      if (exists(mark.proto)) found.leftOutProtos.push(mark.proto);
      else if (cleans) found.drift.push({ kind: "orphan", path });
      else found.notes.push(noteOnGone(path, mark.proto));
    }
  }
}

function noteOnGone(path: string, proto: string): Diagnostic {
  const cause = `${shownPath(path)} was generated from ${proto}, which is gone`;
  const fix = "Delete the file, unless another command generates it.";
  return { severity: "note", place: { file: path }, problem: new Problem(cause, fix) };
}

function outsOf(entries: Entry[]): string[] {
  return [...new Set(entries.map(({ out }) => resolve(out)))];
}

function unwrittenIn(out: string, run: Run): string[] {
  return filesUnder(out, ["node_modules", ".git"]).filter((path) => !run.files.has(path));
}
