import { accessSync, constants, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { shellWord } from "../text.js";

const isWindows = process.platform === "win32";
const isPlugAndPlay = process.versions.pnp !== undefined;

const installHints: Record<string, string> = {
  buf: "npm install --save-dev @bufbuild/buf",
  protoc: "npm install --save-dev protoc",
};

export interface Tool {
  name: string;
  /** What to start, with no shell. */
  command: string[];
  /** What a person types for it. */
  typed: string[];
}

/** PATH, then each `node_modules/.bin` from the working folder upwards. */
export function searchPath(): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
  for (let dir = process.cwd(); ; dir = dirname(dir)) {
    folders.push(join(dir, "node_modules", ".bin"));
    if (dir === dirname(dir)) return folders;
  }
}

/** `launched` is what the user typed for it, if that had a launcher. */
export function findTool(name: string, launched?: string[]): Tool {
  const path = findExecutable(name);
  if (path === undefined) {
    const isBare = basename(name) === name;
    const hint = installHints[toolName(name)];
    throw new Error(
      `cannot find ${name}${isBare ? " on PATH or in node_modules/.bin" : ""}` +
        (hint ? `; install it with: ${hint}` : ""),
    );
  }
  return {
    command: path.endsWith(".cmd") ? shimCommand(path) : [path],
    name,
    typed: launched ?? [...launcherFor(name, path), name],
  };
}

function launcherFor(name: string, path: string): string[] {
  // Plug'n'Play has no node_modules. Its tools and plugins are on PATH only inside Yarn.
  if (isPlugAndPlay) return ["yarn", "exec"];
  return basename(name) === name && isInNodeModules(path) ? ["npx"] : [];
}

/** What protoc can start for a script of this package: itself, or a shim in `scratch`. */
export function executableFor(script: string, scratch: string): string {
  // Under Plug'n'Play the script is inside a zip, which only Node.js can read.
  if (!isWindows && !isPlugAndPlay && isExecutable(script)) return script;
  const shim = join(scratch, `${basename(script)}${isWindows ? ".cmd" : ".sh"}`);
  const text = isWindows
    ? `@"${process.execPath}" "${script}"\r\n`
    : `#!/bin/sh\nexec ${shellWord(process.execPath)} ${shellWord(script)}\n`;
  writeFileSync(shim, text, { mode: 0o755 });
  return shim;
}

export function findExecutable(name: string): string | undefined {
  const folders = basename(name) === name ? searchPath() : ["."];
  const endings = isWindows && !/\.(exe|cmd)$/.test(name) ? [".exe", ".cmd"] : [""];
  return folders
    .flatMap((folder) => endings.map((ending) => resolve(folder, name + ending)))
    .find(isExecutable);
}

export function isInNodeModules(path: string): boolean {
  return dirname(path).endsWith(join("node_modules", ".bin"));
}

export function toolName(path: string): string {
  return basename(path).replace(/\.(exe|cmd)$/, "");
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Only a shell can start one of npm's `.cmd` shims, so this starts the script that it names. */
function shimCommand(shim: string): string[] {
  const script = /"%~?dp0%?\\([^"]+)"\s+%\*/.exec(readFileSync(shim, "utf8"))?.[1];
  if (script === undefined) throw new Error(`cannot start ${shim} without a shell; name the .exe`);
  const target = join(dirname(shim), ...script.split("\\"));
  return target.endsWith(".exe") ? [target] : [process.execPath, target];
}
