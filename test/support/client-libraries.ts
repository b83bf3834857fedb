import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { root } from "./tools.js";

// The client libraries under test: the project's own, or those of the package that LIBRARIES names.
// Servers always use the project's.

const folder = resolve(root, process.env.LIBRARIES ?? ".");

export const libraryModules = join(folder, "node_modules");
export const library = createRequire(join(folder, "package.json"));

export function versionOf(name) {
  return JSON.parse(readFileSync(join(libraryModules, name, "package.json"), "utf8")).version;
}

/** Connect 1 has a generator of its own for services. */
export const isConnect1 = versionOf("@connectrpc/connect").startsWith("1.");
