import { relative } from "node:path";
import { structuredPatch } from "diff";
import { pluginName } from "../identity.js";
import { oneLine } from "../text.js";
import type { Drift } from "./drift.js";

const maxDiffLines = 20;
const maxDiffColumns = 200;

const explanations = {
  stale: "differs from what would be generated",
  missing: "would be generated, but is not there",
  orphan: "would no longer be generated",
};

/** Names each file, and ends with the commands that mend them all. */
export function describeDrift(drift: Drift[], regenerate: string[][]): string[] {
  const orphans = drift.filter(({ kind }) => kind === "orphan").map(({ path }) => shown(path));
  const commands = [
    ...(orphans.length > 0 ? [["rm", ...orphans.map((path) => path.replace(/^-/, "./-"))]] : []),
    ...regenerate,
  ];
  return [
    ...drift.flatMap((file) => [
      `${file.kind}: ${shown(file.path)}`,
      ...(file.kind === "stale" ? shortDiff(file.actual, file.expected) : []),
    ]),
    "",
    `${drift.length === 1 ? "1 file is" : `${drift.length} files are`} not current. To mend, run:`,
    ...commands.map((words) => `  ${words.map(shellWord).join(" ")}`),
  ].map(oneLine);
}

/** Workflow commands, which GitHub shows on the files of a pull request. */
export function gitHubAnnotations(drift: Drift[], workspace: string): string[] {
  return drift.map(({ kind, path }) => {
    const file = shown(path, workspace).replace(/[%\r\n:,]/g, encodeURIComponent);
    return `::error file=${file},title=${pluginName}::This ${kind} file ${explanations[kind]}.`;
  });
}

function shown(path: string, base = "."): string {
  const text = relative(base, path);
  return process.platform === "win32" ? text.replaceAll("\\", "/") : text;
}

function shortDiff(actual: string, expected: string): string[] {
  // A diff takes time by the square of the changes, and only its first lines are shown.
  const patch = structuredPatch("", "", actual, expected, "", "", {
    context: 1,
    maxEditLength: 2000,
  });
  if (patch === undefined) return ["  (too many changes to show)"];
  const lines = patch.hunks.flatMap((hunk) => [`@@ line ${hunk.oldStart} @@`, ...hunk.lines]);
  const hidden = lines.length - maxDiffLines;
  return [...lines.slice(0, maxDiffLines), ...(hidden > 0 ? [`... ${hidden} more lines`] : [])].map(
    (line) => `  ${line.length > maxDiffColumns ? `${line.slice(0, maxDiffColumns)}...` : line}`,
  );
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
