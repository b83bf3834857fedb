import { toolName } from "./executables.js";

/** A tool's command line, as in `pnpm exec buf generate`. */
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

/**
 * Takes a launcher such as `npx` off a command, since it might download the tool, and we look in
 * node_modules/.bin anyway. `wanted` says in an error what kind of tool is missing.
 */
export function withoutLauncher([first = "", ...rest]: string[], wanted: string): Command {
  if (!launchers.includes(toolName(first))) {
    return { executable: first, launched: undefined, words: rest };
  }
  const toolIndex = rest.findIndex((word, index) => !belongsToLauncher(word, rest[index - 1]));
  const tool = rest[toolIndex];
  if (tool === undefined) throw new Error(`name ${wanted} after ${first}`);
  const folderFlag = rest.slice(0, toolIndex + 1).find((word) => folderFlags.test(word));
  if (folderFlag !== undefined) {
    throw new Error(`cannot follow "${first} ${folderFlag}"; run this in that package's folder`);
  }
  const end = rest[toolIndex + 1] === "--" ? toolIndex + 2 : toolIndex + 1;
  return {
    // A package, such as `@bufbuild/buf@1`, stands for the program of the same name.
    executable: /^(?:@[\w-]+\/)?([\w-]+)(?:@[^/]*)?$/.exec(tool)?.[1] ?? tool,
    launched: [first, ...rest.slice(0, end)],
    words: rest.slice(end),
  };
}

function belongsToLauncher(word: string, previous = ""): boolean {
  return word.startsWith("-") || subcommands.includes(word) || packageFlags.includes(previous);
}
