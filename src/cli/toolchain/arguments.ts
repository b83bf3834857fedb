export interface Argument {
  /** A positional argument has no flag. */
  flag: string | undefined;
  value: string | undefined;
  /** The one or two words that were typed for this argument. */
  words: string[];
}

/** The command line has something that the compiler does not take, perhaps a misspelt flag of ours. */
export class FlagError extends Error {}

/** Reads `--flag=value`, `--flag value`, `-fvalue` and `-f value`. */
export function parseArguments(words: string[], takesValue: (flag: string) => boolean): Argument[] {
  const parsed: Argument[] = [];
  const rest = words.values();
  for (const word of rest) {
    const { flag, value } = splitWord(word);
    if (flag === undefined || value !== undefined || !takesValue(flag)) {
      parsed.push({ flag, value, words: [word] });
      continue;
    }
    const next = rest.next();
    if (next.done) throw new Error(`${flag} needs a value`);
    parsed.push({ flag, value: next.value, words: [word, next.value] });
  }
  return parsed;
}

function splitWord(word: string): Pick<Argument, "flag" | "value"> {
  const long = /^(--[^=]+)(?:=(.*))?$/s.exec(word);
  const short = /^(-[^-])(.+)?$/s.exec(word);
  const match = long ?? short;
  return match ? { flag: match[1], value: match[2] } : { flag: undefined, value: word };
}

export function withFlag(args: Argument[], ...flags: string[]): Argument[] {
  return args.filter(({ flag }) => flag !== undefined && flags.includes(flag));
}

export function withoutFlag(args: Argument[], ...flags: string[]): Argument[] {
  return args.filter(({ flag }) => flag === undefined || !flags.includes(flag));
}

export function positionals(args: Argument[]): Argument[] {
  return args.filter(({ flag }) => flag === undefined);
}

/** The value of a flag, which may have several spellings. The last one counts. */
export function lastValue(args: Argument[], ...flags: string[]): string | undefined {
  return withFlag(args, ...flags).at(-1)?.value;
}

/** The value of a flag such as `--clean=false`, as buf reads it: the last one counts. */
export function booleanFlag(args: Argument[], flag: string): boolean | undefined {
  const values = withFlag(args, flag).map(({ value = "true" }) => {
    if (/^(1|t|T|true|True|TRUE)$/.test(value)) return true;
    if (/^(0|f|F|false|False|FALSE)$/.test(value)) return false;
    throw new Error(`${flag}=${value} is not valid; write ${flag} or ${flag}=false`);
  });
  return values.at(-1);
}

export function wordsOf(args: Argument[]): string[] {
  return args.flatMap(({ words }) => words);
}
