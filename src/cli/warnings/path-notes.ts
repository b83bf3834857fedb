import { readdirSync } from "node:fs";
import { posix } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { likelyMeant } from "../../support/nearest.js";
import { protosAt, statOf } from "../files-under.js";
import type { PathFilter, Plan } from "../toolchain/plan.js";

/** buf passes over a path that matches nothing, so a misspelt API would get no headers. */
export function pathNotes({ pathFilters }: Plan, codegenRequests: CodegenRequest[]): Diagnostic[] {
  // Only the compiler can look into an image, an archive or a repository.
  const inRun = codegenRequests.flatMap(({ proto }) => proto.fileToGenerate);

  // A `--path` applies to every input, and need match in only one.
  const unmatched = new Map(pathFilters.map((filter) => [filter.path, filter]));
  for (const { path, isLocal } of pathFilters) {
    if (isLocal ? protosAt(path).length > 0 : mayHold(path, inRun)) unmatched.delete(path);
  }
  return Array.from(unmatched.values(), noteOn);
}

function noteOn({ path, isLocal }: PathFilter): Diagnostic {
  const meant = isLocal ? respell(path) : undefined;
  const problem = new Problem(
    `the path "${path}" matches no proto, so nothing is generated for it`,
    meant && protosAt(meant).length > 0 ? `Did you mean "${meant}"?` : "Correct it, or remove it.",
  );
  return { severity: "note", problem };
}

/** An import path lacks the folder of its module, so any end of `path` may be its beginning. */
function mayHold(path: string, protos: string[]): boolean {
  const parts = posix.normalize(path).split("/").filter(Boolean);
  const ends = parts.map((_, index) => `${parts.slice(index).join("/")}/`);
  return protos.some((proto) => ends.some((end) => `${proto}/`.startsWith(end)));
}

/** The path with each name that is not on disk replaced by one like it. */
function respell(path: string): string | undefined {
  if (statOf(path)) return path;
  const parent = respell(posix.dirname(path));
  if (parent === undefined || !statOf(parent)?.isDirectory()) return undefined;
  const name = likelyMeant(posix.basename(path), readdirSync(parent));
  return name && posix.join(parent, name);
}
