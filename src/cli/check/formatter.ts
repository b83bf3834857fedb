import { closeSync, openSync, readFileSync, readSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, devNull } from "node:os";
import { oneLine } from "../../support/escape.js";
import { shownPath, statOf } from "../files-under.js";
import { toolName } from "../toolchain/executables.js";
import { findTool } from "../toolchain/find-tool.js";
import { withoutLauncher } from "../toolchain/launcher.js";
import type { Sandbox } from "../toolchain/sandbox.js";
import type { Copy } from "./drift.js";

/** Formats fresh copies in place. Throws if that changes one of the repository's `generated` files. */
export type Formatter = (files: Copy[], generated: string[]) => Promise<void>;

export const formatterExample = '--formatter "prettier --stdin-filepath"';

/** `command` is the value of `--formatter`. Throws if its program cannot be found. */
export function findFormatter(command: string, sandbox: Sandbox): Formatter {
  const { executable, words } = withoutLauncher(splitWords(command), "a formatter");
  const tool = findTool(executable);
  const biomeCommand = words[0] === "check" ? "check --write" : "format";
  const example =
    toolName(executable) === "biome"
      ? `--formatter "biome ${biomeCommand} --stdin-file-path"`
      : formatterExample;

  async function run(path: string, input: string): Promise<{ text: string; hasRead: boolean }> {
    const stdin = openSync(input, "r");
    try {
      const name = `formatting ${shownPath(path)} with ${tool.name}`;
      const text = await sandbox.run({ ...tool, name }, [...words, path], { stdin });
      // The command shares this open file with us, so we are at its end if the command has read it.
      return { text, hasRead: readSync(stdin, Buffer.alloc(1)) === 0 };
    } finally {
      closeSync(stdin);
    }
  }

  async function format(path: string, copy: string): Promise<void> {
    const { text, hasRead } = await run(path, copy);
    // Plain `prettier` formats the file at `path`, so any stale file would pass as current.
    // A command that opens /dev/stdin does not move the position, and needs a second look. That
    // counts lines, since `prettier --write` prints how long it took.
    const withoutInput = hasRead ? undefined : await run(path, devNull).catch(() => {});
    const ignoresInput = withoutInput && lineCount(withoutInput.text) === lineCount(text);
    if (ignoresInput || (text === "" && statSync(copy).size > 0)) {
      throw new Error(
        `the formatter does not print what it gets on standard input; write a command that does, as in ${example}`,
      );
    }
    writeFileSync(copy, text);
  }

  return async (files, generated) => {
    if (files.length === 0) return;
    const before = new Map(generated.map((path) => [path, bytesOf(path)]));
    await formatInParallel(files, format).finally(() => {
      if (!restore(before)) return;
      throw new Error(
        `the formatter rewrote generated files, and check has put them back; write a command that prints what it gets on standard input, as in ${example}`,
      );
    });
  };
}

/** A formatter takes a process for each file. This throws only when none is running any more. */
async function formatInParallel(
  files: Copy[],
  format: (path: string, copy: string) => Promise<void>,
): Promise<void> {
  const queue = files.values();
  const running = new Set<string>();
  const errors: unknown[] = [];
  let done = 0;
  async function workThroughQueue(): Promise<void> {
    for (const [path, copy] of queue) {
      running.add(path);
      await format(path, copy).catch((error) => errors.push(error));
      running.delete(path);
      done++;
      if (errors.length > 0) return;
    }
  }
  // The file that has run the longest is the one that hangs, if any does.
  const stopProgress = showProgress(
    () => `Formatting ${done + 1} of ${files.length}: ${shownPath([...running][0] ?? ".")}`,
  );
  await Promise.all(Array.from({ length: availableParallelism() }, workThroughQueue));
  stopProgress();
  if (errors.length > 0) throw errors[0];
}

/** After two seconds, keeps a line up to date on a terminal. Gives the function that erases it. */
function showProgress(describe: () => string): () => void {
  const { stderr } = process;
  const start = performance.now();
  function show(line: string): void {
    if (stderr.isTTY && performance.now() - start > 2000) stderr.write(`\r\x1b[K${line}`);
  }
  // A line that wraps could not be erased.
  const timer = setInterval(() => show(oneLine(describe()).slice(1 - (stderr.columns || 80))), 200);
  return () => {
    clearInterval(timer);
    show("");
  };
}

/** Gives each file its earlier bytes again, and tells whether any had changed. */
function restore(before: Map<string, Buffer | undefined>): boolean {
  let hasChanged = false;
  for (const [path, bytes] of before) {
    if (bytes === undefined || bytesOf(path)?.equals(bytes)) continue;
    writeFileSync(path, bytes);
    hasChanged = true;
  }
  return hasChanged;
}

function bytesOf(path: string): Buffer | undefined {
  return statOf(path)?.isFile() ? readFileSync(path) : undefined;
}

function lineCount(text: string): number {
  return text.match(/.+/g)?.length ?? 0;
}

/** Quotes keep spaces in a word. A backslash is an ordinary character, as in a Windows path. */
function splitWords(command: string): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (command.trim() === "" || /["'|&;<>]/.test(command.replace(quoted, ""))) {
    throw new Error(
      "--formatter takes one program and its arguments, and starts no shell; put anything more in a script",
    );
  }
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(quoted, "$1$2"));
}
