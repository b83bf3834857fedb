import { win32 } from "node:path";

/** How to spell a command that the user can paste into their shell. */
export interface Shell {
  line(words: string[]): string;
  remove(paths: string[]): string[][];
  makeFolder(path: string): string[];
  /** Whether JSON between single quotes reaches a program as it was typed. */
  passesJson: boolean;
}

export const posixShell: Shell = {
  line: (words) => words.map(posixWord).join(" "),
  remove: (paths) =>
    paths.length > 0 ? [["rm", ...paths.map((path) => path.replace(/^-/, "./-"))]] : [],
  makeFolder: (path) => ["mkdir", "-p", path],
  passesJson: true,
};

/** What cmd.exe and PowerShell have in common. PowerShell's `del` takes one path. */
const windowsShell: Shell = {
  line: (words) => words.map(windowsWord).join(" "),
  remove: (paths) => paths.map((path) => ["del", windowsPath(path)]),
  makeFolder: (path) => ["mkdir", windowsPath(path)],
  passesJson: false,
};

export function shellOf(
  platform: NodeJS.Platform = process.platform,
  env: NodeJS.ProcessEnv = process.env,
): Shell {
  // Git Bash and MSYS2 set MSYSTEM.
  return platform === "win32" && env.MSYSTEM === undefined ? windowsShell : posixShell;
}

export function posixWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function windowsWord(word: string): string {
  // PowerShell reads `a,b` as a list, and splits `-Ia.b` and `-IC:\a` in two.
  if (/^[\w+=:./\\-]+$/.test(word) && !/^-[^-].*[.:]/.test(word)) return word;
  // Backslashes are doubled only before a quote, and that includes the closing one.
  return `"${word.replace(/(\\*)("|$)/g, (_, slashes, quote) => slashes + slashes + (quote && '\\"'))}"`;
}

function windowsPath(path: string): string {
  return win32.normalize(path).replace(/^-/, ".\\-");
}
