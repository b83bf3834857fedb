import { structuredPatch } from "diff";
import { oneLine } from "../../support/escape.js";
import { shownPath } from "../files-under.js";
import { type Shell, shellOf } from "../toolchain/shell.js";
import type { Drift } from "./drift.js";

const maxDiffLines = 20;
const maxDiffColumns = 200;

const formatterAdvice =
  "A formatter seems to have rewritten the output. Exclude that folder from the formatter, or it will do so again.";

const wholeRunAdvice =
  "This command would drop services from the index, so use the one that generates them all.";

/** Names each file, and ends with the commands that fix them all, as far as they are known. */
export function describeDrift(
  drift: Drift[],
  regenerate: string[][],
  shell: Shell = shellOf(),
): string[] {
  const orphans = drift.filter(({ kind }) => kind === "orphan").map(({ path }) => shownPath(path));
  const commands = [...shell.remove(orphans), ...regenerate];
  const count = drift.length === 1 ? "1 file is" : `${drift.length} files are`;
  return [
    ...drift.flatMap((file) => [`${file.kind}: ${shownPath(file.path)}`, ...detailsOf(file)]),
    "",
    ...new Set(drift.flatMap((file) => (file.kind === "partial" ? file.advice : []))),
    ...(drift.some(looksReformatted) ? [formatterAdvice] : []),
    ...(regenerate.length === 0 ? [wholeRunAdvice] : []),
    `${count} not current.${commands.length > 0 ? " To fix, run:" : ""}`,
    ...commands.map((words) => `  ${shell.line(words)}`),
  ].map(oneLine);
}

function detailsOf(file: Drift): string[] {
  if (file.kind === "partial")
    return shortened(file.lacks.map((path) => `lacks ${shownPath(path)}`));
  return file.kind === "stale" && file.texts ? shortDiff(file.texts) : [];
}

function looksReformatted(file: Drift): boolean {
  if (file.kind !== "stale" || file.texts === undefined) return false;
  // Formatters sort imports, and change spaces, quotes and optional punctuation.
  const essence = (text: string): string =>
    text.replace(/^import\s[^"']*["'].*|[\s"'`,;(){}|]/gm, "");
  return essence(file.texts.actual) === essence(file.texts.expected);
}

function shortDiff({ actual, expected }: { actual: string; expected: string }): string[] {
  // A diff takes time by the square of the changes, and only its first lines are shown.
  const patch = structuredPatch("", "", actual, expected, "", "", {
    context: 1,
    maxEditLength: 2000,
  });
  if (patch === undefined) return ["  (too many changes to show)"];
  return shortened(patch.hunks.flatMap((hunk) => [`@@ line ${hunk.oldStart} @@`, ...hunk.lines]));
}

function shortened(lines: string[]): string[] {
  const hidden = lines.length - maxDiffLines;
  return [...lines.slice(0, maxDiffLines), ...(hidden > 0 ? [`... ${hidden} more lines`] : [])].map(
    (line) => `  ${line.length > maxDiffColumns ? `${line.slice(0, maxDiffColumns)}...` : line}`,
  );
}
