// `check` runs buf on a rewritten template, which can hide why buf would refuse the user's own.
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { isWithin, statOf } from "../files-under.js";
import type { Tool } from "./find-tool.js";
import type { Entry } from "./plan.js";
import { type Sandbox, ToolError } from "./sandbox.js";

/**
 * Throws what buf has against the template that `flags` name. buf reads its template before its
 * input, so with an input that does not exist it judges the text, and runs and deletes nothing.
 */
export async function letBufJudgeTemplate(
  buf: Tool,
  flags: string[],
  sandbox: Sandbox,
): Promise<void> {
  const absent = "no-such-input.binpb";
  try {
    await sandbox.run(buf, ["generate", join(sandbox.folder, absent), ...flags], { quiet: true });
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    if (error.stderr.includes(absent)) return;
    throw new Error(`buf refuses the template:\n${error.stderr.trimEnd()}`);
  }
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
