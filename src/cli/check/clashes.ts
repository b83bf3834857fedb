// A compiler refuses to write one file twice, but cannot see that while other plugins are left out.
import { shownPath } from "../files-under.js";
import type { Neighbour, Plan } from "../toolchain/plan.js";
import { ifCompilerFails } from "../toolchain/sandbox.js";
import { recognize } from "../warnings/message-plugins.js";
import type { Drift } from "./drift.js";
import type { GeneratedFile } from "./preamble.js";

/** Finds those of the index's files that a message plugin writes too, as for a routing.proto. */
export async function findClashes(plan: Plan, ours: GeneratedFile[]): Promise<Drift[]> {
  const possible: Extract<Drift, { kind: "clash" }>[] = [];
  for (const neighbour of plan.neighbours) {
    const plugin = libraryIfNamedLikeProtos(neighbour);
    if (plugin === undefined) continue;
    for (const { path } of ours.filter(({ proto }) => proto === undefined)) {
      const name = shownPath(path, neighbour.out);
      if (name.startsWith("../") || !/(?<!\.d)\.ts$/.test(name)) continue;
      possible.push({ kind: "clash", path, plugin, proto: name.replace(/ts$/, "proto") });
    }
  }
  if (possible.length === 0) return [];
  // An input may be readable only once.
  const codegenRequests = await plan.record().catch(ifCompilerFails([]));
  const protos = codegenRequests.flatMap(({ proto }) => proto.fileToGenerate);
  return possible.filter(({ proto }) => protos.includes(proto));
}

/** The library of a plugin that writes `a.ts` for `a.proto`. */
function libraryIfNamedLikeProtos(neighbour: Neighbour): string | undefined {
  try {
    const plugin = recognize(neighbour);
    return typeof plugin === "object" && plugin.namesFilesLikeProtos ? plugin.library : undefined;
  } catch {
    // The search for warnings says why its options cannot be read.
    return undefined;
  }
}
