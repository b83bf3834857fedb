import { createRequire } from "node:module";
import type { FileRules } from "../declared.js";

/** The rules of these files, in the order given. */
export function loadRulesFiles(paths: string[]): FileRules {
  if (paths.length === 0) return { routing: [], http: [], diagnostics: [] };
  // A bundle of its own beside this one, so that other runs do not pay for the YAML parser.
  const reader: typeof import("./rules-file.js") = createRequire(__filename)("./rules-file.cjs");
  return reader.readRulesFiles(paths);
}
