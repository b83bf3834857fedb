import { closeSync, openSync, readSync, statSync } from "node:fs";
import { devNull } from "node:os";
import { shownPath } from "../files-under.js";
import { findTool } from "../toolchain/find-tool.js";
import { withoutLauncher } from "../toolchain/launcher.js";
import type { Sandbox } from "../toolchain/sandbox.js";

/** Gives what the user's command makes of the fresh `copy` of the file at `path`. */
export type Formatter = (path: string, copy: string) => Promise<string>;

export const formatterExample = '--formatter "prettier --stdin-filepath"';

/** `command` is the value of `--formatter`. Throws if its program cannot be found. */
export function findFormatter(command: string, sandbox: Sandbox): Formatter {
  const { executable, words } = withoutLauncher(splitWords(command), "a formatter");
  const tool = findTool(executable);

  async function run(path: string, input: string): Promise<{ text: string; hasRead: boolean }> {
    const stdin = openSync(input, "r");
    try {
      const name = `formatting ${shownPath(path)} with ${tool.name}`;
      const text = await sandbox.run({ ...tool, name }, [...words, path], { stdin });
      // The command shares this file's position with us.
      return { text, hasRead: readSync(stdin, Buffer.alloc(1)) === 0 };
    } finally {
      closeSync(stdin);
    }
  }

  return async (path, copy) => {
    const { text, hasRead } = await run(path, copy);
    // Plain `prettier` formats the file at `path`, so any stale file would pass as current.
    // A command that opens /dev/stdin does not move the position, and needs the second look.
    const ignoresInput = !hasRead && text === (await run(path, devNull).catch(() => {}))?.text;
    const printsNothing = text === "" && statSync(copy).size > 0;
    if (ignoresInput || printsNothing) {
      throw new Error(
        `the formatter does not print what it gets on standard input; write a command that does, as in ${formatterExample}`,
      );
    }
    return text;
  };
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
