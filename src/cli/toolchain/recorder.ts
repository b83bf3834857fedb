import { createReadStream, mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { type Request, readRequest } from "../../plugin/request/read-request.js";
import { recordsVariable } from "../../support/identity.js";
import type { Tool } from "./find-tool.js";
import type { Sandbox } from "./sandbox.js";

/** A bundle of its own beside this one. */
export const recorderScript: string = join(__dirname, "recorder-main.cjs");

/** Runs a compiler whose arguments name the recorder, and gives what it sent there. */
export async function readRecords(
  compiler: Tool,
  args: string[],
  sandbox: Sandbox,
  quiet: boolean,
): Promise<Request[]> {
  const folder = mkdtempSync(join(sandbox.folder, "records"));
  await sandbox.run(compiler, args, { quiet, env: { [recordsVariable]: folder } });
  const requests: Request[] = [];
  for (const name of readdirSync(folder)) {
    requests.push(await readRequest(createReadStream(join(folder, name))));
  }
  return requests;
}
