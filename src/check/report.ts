import { relative } from "node:path";
import { structuredPatch } from "diff";
import { oneLine, shellWord } from "../text.js";
import type { Drift } from "./drift.js";

const maxDiffLines = 20;
const maxDiffColumns = 200;

const formatterAdvice =
  "A formatter seems to have rewritten the output. Exclude that folder from the formatter, or it will do so again.";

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
    ...(drift.some(looksReformatted) ? [formatterAdvice] : []),
    `${drift.length === 1 ? "1 file is" : `${drift.length} files are`} not current. To mend, run:`,
    ...commands.map((words) => `  ${words.map(shellWord).join(" ")}`),
  ].map(oneLine);
}

function looksReformatted(file: Drift): boolean {
  // Formatters sort imports, and change spaces, quotes and optional punctuation.
  const essence = (text: string): string =>
    text.replace(/^import\s[^"']*["'].*|[\s"'`,;(){}|]/gm, "");
  return file.kind === "stale" && essence(file.actual) === essence(file.expected);
}

export function shown(path: string, base = "."): string {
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
