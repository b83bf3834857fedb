import { createReadStream, mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { type CodegenRequest, readCodegenRequest } from "../../plugin/codegen-request/read.js";
import { recordsVariable } from "../../support/identity.js";
import type { Tool } from "./find-tool.js";
import type { Sandbox } from "./sandbox.js";

/** The plugin of recorder-main.ts, which the build bundles into the same folder as this code. */
export const recorderScript: string = join(__dirname, "recorder-main.cjs");

/** Runs a compiler whose arguments name the recorder, and gives what it sent there. */
export async function readRecords(
  compiler: Tool,
  args: string[],
  sandbox: Sandbox,
  { quiet }: { quiet: boolean },
): Promise<CodegenRequest[]> {
  const folder = mkdtempSync(join(sandbox.folder, "records"));
  await sandbox.run(compiler, args, { quiet, env: { [recordsVariable]: folder } });
  const records = readdirSync(folder).map((name) => createReadStream(join(folder, name)));
  return Promise.all(records.map(readCodegenRequest));
}
