import { type PlatformPath, posix, win32 } from "node:path";
import { posixWord } from "./shell.js";

// How each platform names, finds and starts programs. Nothing here reads the disk or depends on the
// machine, so the Windows branches are tested everywhere.
//
// `which` would replace only `candidatePaths`, and cannot be asked about another platform.
// `cross-spawn` starts a .cmd file through cmd.exe, which limits a command to 8,191 characters and
// reinterprets them.

export interface Machine {
  platform: NodeJS.Platform;
  cwd: string;
  /** The value of PATH. */
  path: string;
}

export function pathsOf(platform: NodeJS.Platform): PlatformPath {
  return platform === "win32" ? win32 : posix;
}

/** PATH, then each `node_modules/.bin` from the working folder upwards. */
export function searchPath({ platform, cwd, path }: Machine): string[] {
  const { delimiter, dirname, join } = pathsOf(platform);
  const folders = path.split(delimiter).filter((folder) => folder !== "");
  for (let dir = cwd; ; dir = dirname(dir)) {
    folders.push(join(dir, "node_modules", ".bin"));
    if (dir === dirname(dir)) return folders;
  }
}

/** The files that a program's name or path may mean, in the order in which to try them. */
export function candidatePaths(name: string, machine: Machine): string[] {
  const { basename, resolve } = pathsOf(machine.platform);
  const isWindows = machine.platform === "win32";
  const folders = basename(name) === name ? searchPath(machine) : ["."];
  const endings = isWindows && !programEnding.test(name) ? [".exe", ".cmd"] : [""];
  return folders
    .map((folder) => (isWindows ? folder.replace(/^"(.*)"$/, "$1") : folder))
    .flatMap((folder) => endings.map((ending) => resolve(machine.cwd, folder, name + ending)));
}

const programEnding = /\.(exe|cmd)$/i;

/** A program's name without its folder and extension, such as `buf` for `tools\buf.exe`. */
export function toolName(path: string, platform = process.platform): string {
  return pathsOf(platform).basename(path).replace(programEnding, "");
}

/** Only a shell can start one of npm's `.cmd` shims, so this gives the program that it names. */
export function shimCommand(
  shim: string,
  text: string,
  node: string,
  platform: NodeJS.Platform,
): string[] {
  const script = /"%~?dp0%?\\([^"]+)"\s+%\*/.exec(text)?.[1];
  if (script === undefined) throw new Error(`cannot start ${shim} without a shell; name the .exe`);
  const { dirname, join } = pathsOf(platform);
  const target = join(dirname(shim), ...script.split("\\"));
  return /\.exe$/i.test(target) ? [target] : [node, target];
}

/** A file through which a compiler can start a Node.js script, and the variables that it needs. */
export function shimFor(
  script: string,
  node: string,
  platform: NodeJS.Platform,
): { extension: string; text: string; env: Record<string, string> } {
  if (platform !== "win32") {
    const text = `#!/bin/sh\nexec ${posixWord(node)} ${posixWord(script)}\n`;
    return { extension: ".sh", text, env: {} };
  }
  // cmd.exe reads a batch file in the console's code page, which garbles a path such as `José`.
  const nodeVariable = "ROUTING_SHIM_NODE";
  const scriptVariable = `ROUTING_SHIM_${win32.basename(script).replace(/\W/g, "_").toUpperCase()}`;
  return {
    extension: ".cmd",
    text: `@"%${nodeVariable}%" "%${scriptVariable}%"\r\n`,
    env: { [nodeVariable]: node, [scriptVariable]: script },
  };
}
