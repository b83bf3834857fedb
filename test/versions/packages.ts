import { join } from "node:path";
import { root } from "../support/tools.js";

/** The node_modules of a package beside this file. `test/run-slow` installs them. */
export const modulesOf = (name) => join(root, "test/versions", name, "node_modules");

/** The executable of `buf-too-old`, or of `buf-oldest`, which is installed only on Linux for x64. */
export const otherBuf = (name) => join(modulesOf("others"), name, "bin/buf");
