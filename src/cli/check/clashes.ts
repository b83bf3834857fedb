// A compiler refuses to write one file twice, but cannot see that while only this plugin runs.
import { shownPath } from "../files-under.js";
import { type Entry, type Plan, protosToGenerate, type Run } from "../toolchain/plan.js";
import { recognize } from "../warnings/message-plugins.js";
import type { Clash } from "./drift.js";
import type { GeneratedFile } from "./preamble.js";

/** Finds those of the index's files that a message plugin writes too, as for a routing.proto. */
export function findClashes(plan: Plan, run: Run, ours: GeneratedFile[]): Clash[] {
  const clashes: Clash[] = [];
  for (const neighbour of plan.neighbours) {
    const library = libraryIfNamedLikeProtos(neighbour);
    if (library === undefined) continue;
    for (const { path } of ours.filter(({ proto }) => proto === undefined)) {
      const name = shownPath(path, neighbour.out);
      if (name.startsWith("../") || !/(?<!\.d)\.ts$/.test(name)) continue;
      const proto = name.replace(/ts$/, "proto");
      if (!protosToGenerate(run.codegenRequests).has(proto)) continue;
      clashes.push({ kind: "clash", path, library, proto });
    }
  }
  return clashes;
}

/** The library of a plugin that writes `a.ts` for `a.proto`. */
function libraryIfNamedLikeProtos(neighbour: Entry): string | undefined {
  try {
    const plugin = recognize(neighbour);
    return typeof plugin === "object" && plugin.namesFilesLikeProtos ? plugin.library : undefined;
  } catch {
    // The plugin's options file cannot be read, which `findWarnings` reports.
    return undefined;
  }
}
