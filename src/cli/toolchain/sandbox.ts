import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { tidyErrors } from "./compiler-errors.js";
import { searchPath } from "./executables.js";
import { type Tool, thisMachine } from "./find-tool.js";

/** A scratch folder, and a way to run tools that leaves nothing behind. */
export interface Sandbox {
  folder: string;
  /** Gives the tool's standard output. Its standard error goes to ours, unless it is `quiet`. */
  run(tool: Tool, args: string[], options?: { quiet: boolean; env?: object }): Promise<string>;
}

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const hasProcessGroups = process.platform !== "win32";

export async function withSandbox<Result>(
  work: (sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  let child: ChildProcess | undefined;
  let interruption: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    interruption = signal;
    if (child?.pid !== undefined) kill(child.pid);
  };
  for (const signal of signals) process.on(signal, interrupt);
  const folder = resolve(mkdtempSync(join(tmpdir(), "protoc-gen-routing-")));

  const run: Sandbox["run"] = async ({ command: [file = "", ...lead], name }, args, options) => {
    if (interruption) throw new Error("interrupted");
    child = spawn(file, [...lead, ...args], {
      env: {
        ...process.env,
        ...options?.env,
        PATH: searchPath(thisMachine()).join(delimiter),
        TMPDIR: folder,
      },
      stdio: ["inherit", "pipe", "pipe"],
      // npm's compilers are wrappers, and only as a group do the real ones stop with them.
      detached: hasProcessGroups,
    });
    const output: Buffer[] = [];
    const errors: Buffer[] = [];
    child.stdout?.on("data", (chunk) => output.push(chunk));
    child.stderr?.on("data", (chunk) => errors.push(chunk));
    const [code, signal] = await once(child, "close");
    child = undefined;
    const stderr = tidyErrors(Buffer.concat(errors).toString());
    if (!options?.quiet) process.stderr.write(stderr);
    if (code === 0) return Buffer.concat(output).toString();
    const cause = options?.quiet && stderr !== "" ? `: ${stderr.split("\n")[0]}` : "";
    throw new Error(`${name} failed (${signal ?? `exit status ${code}`})${cause}`);
  };

  try {
    return await work({ folder, run });
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    for (const signal of signals) process.off(signal, interrupt);
    // Ends this process as the signal would have, which is what shells and CI runners look for.
    if (interruption) process.kill(process.pid, interruption);
  }
}

function kill(pid: number): void {
  try {
    process.kill(hasProcessGroups ? -pid : pid, "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
}
