// `check` runs buf on a rewritten template, which can hide why buf would refuse the user's own.
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { firstAndMore } from "../../support/diagnostic.js";
import { isWithin, statOf } from "../files-under.js";
import type { Tool } from "./find-tool.js";
import type { Entry } from "./plan.js";
import { type Sandbox, ToolError } from "./sandbox.js";

/**
 * Throws what buf has against the template that `flags` name. buf reads its template before its
 * input, so with an input that does not exist it judges the text, and runs nothing. If it should
 * clean first, it does that in the scratch folder.
 */
export async function letBufJudgeTemplate(
  buf: Tool,
  flags: string[],
  entries: Entry[],
  sandbox: Sandbox,
): Promise<void> {
  const absent = "no-such-input.binpb";
  // buf puts this before each `out`. It is deep enough that no `..` leads out of it.
  const levels = entries.flatMap(({ out }) => out.match(/\.\./g) ?? []).map(() => "level");
  const output = `--output=${join(sandbox.folder, "judged", ...levels)}`;
  const command = ["generate", join(sandbox.folder, absent), ...flags, output];
  try {
    await sandbox.run(buf, command, { quiet: true });
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    if (error.stderr.includes(absent)) return;
    throw new Error(`buf refuses the template:\n${error.stderr.trimEnd()}`);
  }
}

/** A word that is no file may be the value of a misspelt flag, which buf reports better. */
export function refuseSeveralInputs(inputs: string[]): void {
  if (inputs.length < 2 || !inputs.every(statOf)) return;
  throw new Error(
    `buf takes one input, but got ${firstAndMore(inputs)}; if a commit hook appends the staged files, have it pass none, and otherwise give each proto with --path`,
  );
}

/** buf refuses to clean the working folder, and only a real run would show that. */
export function refuseToCleanWorkingFolder(entries: Entry[]): void {
  for (const { title, out } of entries) {
    if (!statOf(out) || !isWithin(realpathSync(out), realpathSync("."))) continue;
    throw new Error(
      `${title} has the working folder in its "out", so it cannot be cleaned; give it a folder of its own, or turn "clean" off`,
    );
  }
}
