// A compiler refuses to write one file twice, but cannot see that while other plugins are left out.
import { shownPath } from "../files-under.js";
import type { Entry, Plan } from "../toolchain/plan.js";
import { ifCompilerFails } from "../toolchain/sandbox.js";
import { recognize } from "../warnings/message-plugins.js";
import type { Drift } from "./drift.js";
import type { GeneratedFile } from "./preamble.js";

/** Finds those of the index's files that a message plugin writes too, as for a routing.proto. */
export async function findClashes(plan: Plan, ours: GeneratedFile[]): Promise<Drift[]> {
  const clashes: Drift[] = [];
  for (const neighbour of plan.neighbours) {
    const plugin = libraryIfNamedLikeProtos(neighbour);
    if (plugin === undefined) continue;
    for (const { path } of ours.filter(({ proto }) => proto === undefined)) {
      const name = shownPath(path, neighbour.out);
      if (name.startsWith("../") || !/(?<!\.d)\.ts$/.test(name)) continue;
      const proto = name.replace(/ts$/, "proto");
      // An input may be readable only once.
      const runs = await plan.record().catch(ifCompilerFails([]));
      if (!runs.some((run) => run.proto.fileToGenerate.includes(proto))) continue;
      const cause = `${plugin} writes this file for ${proto}, and index=true would write it too.`;
      clashes.push({ kind: "clash", path, details: [cause] });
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
    // The search for warnings says why its options cannot be read.
    return undefined;
  }
}
