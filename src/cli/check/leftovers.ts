// A leftover is a generated file in an output folder that this run did not write. It is *left out*
// if its proto exists and was not in the run, and an *orphan* if nothing generates it any more.
import { relative, resolve } from "node:path";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { filesUnder, shownPath } from "../files-under.js";
import type { Entry, Plan, ProtoTest, Run } from "../toolchain/plan.js";
import { type GeneratedFile, hasOurPreamble, readGeneratedFile, readMark } from "./preamble.js";

/** What is left out includes the index files that those modules use. */
export async function findOurLeftovers(
  plan: Plan,
  run: Run,
): Promise<{ leftOut: GeneratedFile[]; orphans: string[] }> {
  const files: GeneratedFile[] = [];
  for (const out of outsOf(plan.entries)) {
    for (const path of unwrittenIn(out, run)) {
      const file = readGeneratedFile(path);
      // A file with another root belongs to a template or a package whose `out` lies below ours.
      if (file?.root === out) files.push(file);
    }
  }
  // Asking which protos exist can take another run of the compiler.
  const isLeftOut = files.some(({ proto }) => proto) ? await run.findLeftOut() : () => false;
  const modules = files.filter(({ proto }) => proto !== undefined && isLeftOut(proto));
  const usedIndexes = new Set(modules.filter((one) => one.usesIndex).map((one) => one.index));
  // A run that writes an index writes all of its files.
  for (const index of usedIndexes) if (run.files.has(index)) usedIndexes.delete(index);
  const indexFiles = files.filter((one) => one.proto === undefined && usedIndexes.has(one.index));
  const leftOut = new Set([...modules, ...indexFiles]);
  const orphans = files.filter((file) => !leftOut.has(file)).map(({ path }) => path);
  return { leftOut: [...leftOut], orphans };
}

interface OtherLeftovers {
  /** The protos of the files that are left out. */
  leftOut: string[];
  orphans: string[];
  notes: Diagnostic[];
}

/** Only cleaning says that a folder is the generators' own. Without it, nothing is an orphan. */
export async function findOtherLeftovers(plan: Plan, run: Run): Promise<OtherLeftovers> {
  const found: OtherLeftovers = { leftOut: [], orphans: [], notes: [] };
  const ourFolders = new Set(outsOf(plan.entries).flatMap((out) => unwrittenIn(out, run)));
  const outs = outsOf(run.cleans ? [...plan.entries, ...plan.neighbours] : plan.neighbours);
  // buf does not clean the working folder.
  const cleans = run.cleans && outs.every((out) => relative(out, ".").startsWith(".."));
  let exists: ProtoTest | undefined;
  for (const path of new Set(outs.flatMap((out) => unwrittenIn(out, run)))) {
    const mark = readMark(path);
    if (mark === undefined || (ourFolders.has(path) && hasOurPreamble(path))) continue;
    const { proto } = mark;
    if (cleans && !run.isNarrowed) found.orphans.push(path);
    // The compilers have the well-known types built in.
    else if (proto !== undefined && !proto.startsWith("google/protobuf/")) {
      exists ??= await run.findExisting();
      if (exists(proto)) found.leftOut.push(proto);
      else if (cleans) found.orphans.push(path);
      else found.notes.push(noteOnGone(path, proto));
    }
  }
  return found;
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
