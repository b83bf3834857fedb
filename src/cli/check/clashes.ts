import { join, relative } from "node:path";
import { filesUnder, shownPath } from "../files-under.js";
import type { Neighbour, Plan } from "../toolchain/plan.js";
import { recognize } from "../warnings/message-plugins.js";
import type { Drift } from "./drift.js";

// Compilers refuse to write one file twice.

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
export async function findClashes(plan: Plan, indexFiles: string[]): Promise<Drift[]> {
  const possible = plan.neighbours.flatMap((neighbour) => {
    const plugin = pluginOfPlainNames(neighbour);
    const protoOf = (path: string): string =>
      shownPath(path, neighbour.out).replace(/\.ts$/, ".proto");
    if (plugin === undefined) return [];
    return indexFiles
      .map((path) => ({ kind: "clash" as const, path, plugin, proto: protoOf(path) }))
      .filter(({ proto }) => /^(?!\.\.\/).*(?<!\.d)\.proto$/.test(proto));
  });
  if (possible.length === 0) return [];
  // An input may be readable only once.
  const codegenRequests = await plan.record({ quiet: true }).catch(() => []);
  const protos = codegenRequests.flatMap(({ proto }) => proto.fileToGenerate);
  return possible.filter(({ proto }) => protos.includes(proto));
}

function pluginOfPlainNames(neighbour: Neighbour): string | undefined {
  try {
    const plugin = recognize(neighbour);
    return typeof plugin === "object" && plugin.hasPlainNames ? plugin.library : undefined;
  } catch {
    // The search for warnings says why its options cannot be read.
    return undefined;
  }
}
