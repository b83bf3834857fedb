// A compiler refuses to write one file twice. It cannot see that while each entry has a scratch
// folder of its own or other plugins are left out, so these two functions do.
import { join, relative } from "node:path";
import { filesUnder, shownPath } from "../files-under.js";
import type { Neighbour, Plan } from "../toolchain/plan.js";
import { ifCompilerFails } from "../toolchain/sandbox.js";
import { recognize } from "../warnings/message-plugins.js";
import type { Drift } from "./drift.js";
import type { GeneratedFile } from "./preamble.js";

/** The scratch copy of each file that a plan has generated. Throws if two entries wrote one. */
export function freshFiles({ outputs }: Plan): Map<string, string> {
  const copies = new Map<string, string>();
  const writers = new Map<string, string>();
  for (const { title, real, scratch } of outputs.folders) {
    for (const copy of filesUnder(scratch, [])) {
      const path = join(real, relative(scratch, copy));
      const earlier = writers.get(path);
      if (earlier) {
        throw new Error(
          `${earlier} and ${title} would both write ${shownPath(path)}; give each its own output folder, or remove one`,
        );
      }
      writers.set(path, title);
      copies.set(path, copy);
    }
  }
  return copies;
}

/** Finds those of the index's files that a message plugin writes too, as for a routing.proto. */
export async function findClashes(plan: Plan, indexFiles: GeneratedFile[]): Promise<Drift[]> {
  const possible: Extract<Drift, { kind: "clash" }>[] = [];
  for (const neighbour of plan.neighbours) {
    const plugin = libraryIfNamedLikeProtos(neighbour);
    if (plugin === undefined) continue;
    for (const { path } of indexFiles) {
      const name = shownPath(path, neighbour.out);
      if (name.startsWith("../") || !/(?<!\.d)\.ts$/.test(name)) continue;
      possible.push({ kind: "clash", path, plugin, proto: name.replace(/ts$/, "proto") });
    }
  }
  if (possible.length === 0) return [];
  // An input may be readable only once.
  const codegenRequests = await plan.record({ quiet: true }).catch(ifCompilerFails([]));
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
