import { statOf } from "../files-under.js";
import { type Argument, FlagError, parseArguments, positionals, wordsOf } from "./arguments.js";
import { bufPlan, bufTakesValue } from "./buf-plan.js";
import { toolName } from "./executables.js";
import { findTool } from "./find-tool.js";
import { beginsCommand, withoutLauncher } from "./launcher.js";
import type { Plan } from "./plan.js";
import { protocPlan } from "./protoc-plan.js";
import type { Sandbox } from "./sandbox.js";

/**
 * Cuts a command line where the compiler's own command begins, if it has one.
 * `flagsWithValue` are those of our command; buf's are known.
 */
export function splitCommand(
  words: string[],
  flagsWithValue: string[] = [],
): { own: Argument[]; command: string[] | undefined } {
  const takesValue = (flag: string): boolean =>
    flagsWithValue.includes(flag) || bufTakesValue(flag);
  const dashes = words.indexOf("--");
  const args = parseArguments(dashes < 0 ? words : words.slice(0, dashes), takesValue);
  // Yarn 1 drops the first `--`, so the compiler's name begins the command too.
  const start = args.findIndex(
    ({ flag, value = "" }) =>
      flag === undefined && beginsCommand(value) && !statOf(value)?.isDirectory(),
  );
  if (start >= 0) {
    const own = args.slice(0, start);
    return { own, command: words.slice(wordsOf(own).length) };
  }
  return { own: args, command: dashes < 0 ? undefined : words.slice(dashes + 1) };
}

/** Takes either arguments of `buf generate` or a whole command. An error for both quotes `usage`. */
export function choosePlan(
  bufArguments: Argument[],
  command: string[] | undefined,
  usage: string,
  sandbox: Sandbox,
): Plan {
  if (command === undefined) return bufPlan(findTool("buf"), wordsOf(bufArguments), sandbox);
  if (command.length === 0 || bufArguments.length > 0) {
    const [extra] = wordsOf(bufArguments);
    const cause = extra === undefined ? "" : `unexpected ${extra} before the compiler's command; `;
    throw new FlagError(
      `${cause}write either "${usage} [buf arguments]" or "${usage} -- protoc [arguments]"`,
    );
  }
  const { executable, launched, words } = withoutLauncher(command, "buf or protoc");
  const tool = findTool(executable, launched);
  if (toolName(executable) !== "buf") return protocPlan(tool, words, sandbox);
  // buf takes flags before its command too.
  const args = parseArguments(words, bufTakesValue);
  const [subcommand] = positionals(args);
  const rest = args.filter((arg) => arg !== subcommand || arg.value !== "generate");
  return bufPlan(tool, wordsOf(rest), sandbox);
}
