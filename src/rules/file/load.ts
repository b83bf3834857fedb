import type { FileRules } from "../declared.js";

/** The rules of these files, in the order given. */
export async function loadRulesFiles(paths: string[]): Promise<FileRules> {
  if (paths.length === 0) return { routing: [], http: [], diagnostics: [] };
  // The build makes this a bundle of its own, so that other runs do not pay for the YAML parser.
  const { readRulesFiles } = await import("./rules-file.js");
  return readRulesFiles(paths);
}
