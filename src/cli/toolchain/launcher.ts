import { toolName } from "./executables.js";

/** A compiler's command line, as in `pnpm exec buf generate`. */
export interface Command {
  executable: string;
  /** What was typed up to and with the executable, if a package manager starts it. */
  launched: string[] | undefined;
  words: string[];
}

const launchers = ["npx", "npm", "pnpm", "pnpx", "yarn", "yarnpkg", "bun", "bunx"];
const subcommands = ["exec", "x", "run", "dlx"];
const packageFlags = ["-p", "--package"];
const folderFlags = /^(-C|-F|-w|--cwd|--dir|--filter|--prefix|--workspace|workspace)(=|$)/;

export function beginsCommand(word: string): boolean {
  return [...launchers, "buf", "protoc"].includes(toolName(word));
}

/** Tools are looked for in node_modules/.bin anyway, and a launcher might download one. */
export function withoutLauncher([first = "", ...rest]: string[]): Command {
  if (!launchers.includes(toolName(first))) {
    return { executable: first, launched: undefined, words: rest };
  }
  const at = rest.findIndex(
    (word, index) =>
      !word.startsWith("-") &&
      !subcommands.includes(word) &&
      !packageFlags.includes(rest[index - 1] ?? ""),
  );
  const tool = rest[at];
  if (tool === undefined) throw new Error(`name buf or protoc after ${first}`);
  const moves = rest.slice(0, at + 1).find((word) => folderFlags.test(word));
  if (moves !== undefined) {
    throw new Error(`cannot follow "${first} ${moves}"; run this in that package's folder`);
  }
  const end = rest[at + 1] === "--" ? at + 2 : at + 1;
  return {
    executable: /^(?:@bufbuild\/)?(buf|protoc)(?:@[^/]*)?$/.exec(tool)?.[1] ?? tool,
    launched: [first, ...rest.slice(0, end)],
    words: rest.slice(end),
  };
}
