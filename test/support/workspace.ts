import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import { nodeModules } from "./tools.js";

/** A new folder with these files. */
export function emptyFolder(files = {}) {
  const dir = mkdtempSync(join(process.env.SCRATCH_ROOT, "w-"));
  writeFiles(dir, files);
  return dir;
}

/** A new folder with these files, in which the project's dependencies resolve. */
export function workspace(files = {}, modules = nodeModules) {
  const dir = emptyFolder({ "package.json": '{ "type": "module" }', ...files });
  symlinkSync(modules, join(dir, "node_modules"), "junction");
  return dir;
}

/** The folder that `make` gives, shared by all test files. Workers may race, and the first wins. */
export function oncePerRun(name, make) {
  const link = join(process.env.SCRATCH_ROOT, name);
  try {
    if (!existsSync(link)) symlinkSync(make(), link, "junction");
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  return realpathSync(link);
}

/** Gives a folder a node_modules of its own, with some of the project's packages or scopes. */
export function linkPackages(dir, names, modules = nodeModules) {
  for (const name of names) {
    const link = join(dir, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(modules, name), link);
  }
}

export function removeFolder(dir) {
  rmSync(dir, { recursive: true });
}

export function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
}

export function readFiles(dir) {
  if (!existsSync(dir)) return {};
  const paths = readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.sort().map((path) => [relative(dir, path), readFileSync(path, "utf8")]),
  );
}

export function run(cwd, [command, ...args], { env = {}, ...options } = {}) {
  const result = spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    env: { ...process.env, ...env },
    ...options,
  });
  if (result.error) throw result.error;
  return result;
}

export function mustRun(cwd, command, options = {}) {
  const result = run(cwd, command, options);
  if (result.status !== 0)
    throw new Error(`${command.join(" ")}\n${result.stdout}${result.stderr}`);
  return result;
}
