import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/tools.js";
import { emptyFolder } from "../support/workspace.js";

/** The node_modules of a package beside this file. `test/run-slow` installs them. */
export const modulesOf = (name) => join(root, "test/versions", name, "node_modules");

/** An executable for `buf-oldest` or `buf-too-old`. npm makes only one program of a name executable. */
export function otherBuf(name) {
  const path = join(emptyFolder(), "buf");
  const script = join(modulesOf("others"), name, "bin/buf");
  writeFileSync(path, `#!/bin/sh\nexec node "${script}" "$@"\n`, { mode: 0o755 });
  return path;
}
