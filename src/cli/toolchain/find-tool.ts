import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { folderWith } from "../files-under.js";
import { candidatePaths, type Machine, shimCommand, toolName } from "./executables.js";

export const isPlugAndPlay: boolean = process.versions.pnp !== undefined;

export interface Tool {
  name: string;
  /** The program and first arguments that start the tool, with no shell. */
  command: string[];
  /** What a person types to start the tool, such as `npx buf`. */
  typed: string[];
}

export function thisMachine(): Machine {
  return { platform: process.platform, cwd: process.cwd(), path: process.env.PATH ?? "" };
}

/** Throws if the tool is not installed. `launched` is what the user typed, as in `pnpm exec buf`. */
export function findTool(name: string, launched?: string[]): Tool {
  const path = findExecutable(name);
  if (path === undefined) {
    const isBare = basename(name) === name;
    const where = isBare ? " on PATH or in node_modules/.bin" : "";
    throw new Error(`cannot find ${name}${where}${installHint(toolName(name))}`);
  }
  return {
    command: /\.cmd$/i.test(path)
      ? shimCommand(path, readFileSync(path, "utf8"), process.execPath, process.platform)
      : [path],
    name,
    typed: launched ?? [...launcherFor(name, path), name],
  };
}

function launcherFor(name: string, path: string): string[] {
  // Plug'n'Play has no node_modules. Its tools and plugins are on PATH only inside Yarn.
  if (isPlugAndPlay) return ["yarn", "exec"];
  return basename(name) === name && isInNodeModules(path) ? ["npx"] : [];
}

export function findExecutable(name: string): string | undefined {
  return candidatePaths(name, thisMachine()).find(isExecutable);
}

export function isInNodeModules(path: string): boolean {
  return dirname(path).endsWith(join("node_modules", ".bin"));
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function installHint(tool: string): string {
  if (tool === "buf") return `; install it with: ${installCommand("dev")} @bufbuild/buf`;
  if (tool !== "protoc") return "";
  return "; install your system's package of it, or a release from https://github.com/protocolbuffers/protobuf/releases";
}

const commandByLockFile = {
  "package-lock.json": "npm install",
  "pnpm-lock.yaml": "pnpm add",
  "yarn.lock": "yarn add",
  "bun.lock": "bun add",
  "bun.lockb": "bun add",
};

/** How this project adds packages. Any other package manager would rearrange its node_modules. */
export function installCommand(kind?: "dev"): string {
  let nearest = { folder: "", command: "npm install" };
  for (const [lockFile, command] of Object.entries(commandByLockFile)) {
    const folder = folderWith(lockFile) ?? "";
    if (folder.length > nearest.folder.length) nearest = { folder, command };
  }
  if (kind === undefined) return nearest.command;
  return `${nearest.command} ${nearest.command === "npm install" ? "--save-dev" : "-D"}`;
}
