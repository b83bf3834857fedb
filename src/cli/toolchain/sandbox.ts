import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { FlagError } from "./arguments.js";
import { searchPath, shimFor } from "./executables.js";
import { isExecutable, isPlugAndPlay, type Tool, thisMachine } from "./find-tool.js";

interface RunOptions {
  /** Keeps the tool's standard error from going to ours. */
  quiet?: boolean;
  env?: Record<string, string>;
  /** An open file to read in place of our standard input. */
  stdin?: number;
}

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const hasProcessGroups = process.platform !== "win32";
/** The words for a full disk in the errors of Node.js, buf and protoc, on any platform. */
const noRoom = /no space left on device|quota exceeded|file too large|not enough space/i;

export class NoRoomError extends Error {
  constructor() {
    const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
    super(`the temporary folder ${tmpdir()} is full; make room, or set ${variable} to another`);
  }
}

/** A tool has ended with a failure. */
export class ToolError extends Error {
  constructor(
    message: string,
    readonly stderr: string,
  ) {
    super(message);
  }
}

/** A handler for `catch` that gives `fallback`. It throws for a full disk, which would falsify an answer. */
export function ifCompilerFails<Value>(fallback: Value): (error: unknown) => Value {
  return (error) => {
    if (error instanceof NoRoomError) throw error;
    return fallback;
  };
}

/** A scratch folder, and a way to run tools that leaves nothing behind. */
export class Sandbox {
  readonly folder: string = resolve(mkdtempSync(join(tmpdir(), "protoc-gen-routing-")));
  private readonly running = new Set<ChildProcess>();
  private readonly shimVariables: Record<string, string> = {};
  private isStopped = false;

  /** Gives the tool's standard output, and throws if it fails. */
  async run({ command, name }: Tool, args: string[], options: RunOptions = {}): Promise<string> {
    if (this.isStopped) throw new Error("interrupted");
    const [file = "", ...leadingArgs] = command;
    const PATH = searchPath(thisMachine()).join(delimiter);
    const child = spawn(file, [...leadingArgs, ...args], {
      env: { ...process.env, ...this.shimVariables, ...options.env, PATH, TMPDIR: this.folder },
      stdio: [options.stdin ?? "inherit", "pipe", "pipe"],
      // npm's compilers are wrappers, and only as a group do the real ones stop with them.
      detached: hasProcessGroups,
    });
    const output: Buffer[] = [];
    const errors: Buffer[] = [];
    child.stdout?.on("data", (chunk) => output.push(chunk));
    child.stderr?.on("data", (chunk) => errors.push(chunk));
    this.running.add(child);
    const [code, signal] = await once(child, "close").finally(() => this.running.delete(child));

    const stderr = tidyErrors(Buffer.concat(errors).toString());
    const aboutFolder = stderr.split("\n").filter((line) => line.includes(basename(this.folder)));
    if (signal === "SIGXFSZ" || noRoom.test(aboutFolder.join())) throw new NoRoomError();
    if (!options.quiet) process.stderr.write(stderr);
    if (code === 0) return Buffer.concat(output).toString();
    const cause = options.quiet && stderr !== "" ? `: ${stderr.split("\n")[0]}` : "";
    const message = `${name} failed (${signal ?? `exit status ${code}`})${cause}`;
    throw /^unknown (shorthand )?flag/im.test(stderr)
      ? new FlagError(message)
      : new ToolError(message, stderr);
  }

  /** What a compiler can start for a script of this package: the script itself, or a shim. */
  executableFor(script: string): string {
    // Under Plug'n'Play the script is inside a zip, which only Node.js can read.
    if (process.platform !== "win32" && !isPlugAndPlay && isExecutable(script)) return script;
    const { extension, text, env } = shimFor(script, process.execPath, process.platform);
    const shim = join(this.folder, basename(script) + extension);
    writeFileSync(shim, text, { mode: 0o755 });
    Object.assign(this.shimVariables, env);
    return shim;
  }

  stop(): void {
    this.isStopped = true;
    for (const { pid } of this.running) if (pid !== undefined) kill(pid);
  }
}

/** Removes the sandbox when the work is done, has failed or is interrupted. */
export async function withSandbox<Result>(
  work: (sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  let sandbox: Sandbox | undefined;
  let interruption: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    interruption = signal;
    sandbox?.stop();
  };
  for (const signal of signals) process.on(signal, interrupt);
  try {
    sandbox = new Sandbox();
    return await work(sandbox);
  } catch (error) {
    const isSystemError = error instanceof Error && "syscall" in error;
    throw isSystemError && noRoom.test(error.message) ? new NoRoomError() : error;
  } finally {
    if (sandbox) rmSync(sandbox.folder, { recursive: true, force: true, maxRetries: 3 });
    for (const signal of signals) process.off(signal, interrupt);
    // Ends this process as the signal would have, which is what shells and CI runners look for.
    if (interruption) process.kill(process.pid, interruption);
  }
}

function kill(pid: number): void {
  try {
    process.kill(hasProcessGroups ? -pid : pid, "SIGKILL");
  } catch {
    // The process has just ended by itself.
  }
}

/**
 * A compiler's standard error, with each message once. buf runs a plugin for each directory, so a
 * problem in an option or a rules file comes from every run.
 */
export function tidyErrors(stderr: string): string {
  const text = stderr
    .replace(/\r+\n/g, "\n")
    // buf prints its usage before it says what is wrong with the command line.
    .replace(/^Usage:\n {2}buf .*\n(?:(?: .*|\S.*:|)\n)*/m, "")
    // buf joins the errors of its runs by "; ". Ours begin with a place, or are about an option.
    .replace(/; (?=[^\n;]*: error: |(?:unknown |invalid )?option "|plugin \S)/g, "\n")
    .replace(/^((?:Failure: )?plugin .+?:) (?!exit status|exec:)/gm, "$1\n");
  // A message goes on in its indented lines.
  const messages = text.match(/^.+(\n[ \t].*)*/gm) ?? [];
  return Array.from(new Set(messages), (message) => `${message}\n`).join("");
}
