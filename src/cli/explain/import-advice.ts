import { posix } from "node:path";
import { statOf } from "../files-under.js";
import type { Plan } from "../toolchain/plan.js";

/** How to get the modules of a proto that the run only imports. */
export function adviceOnImport(proto: string, plan: Plan): string {
  const isFilteredOut = plan.pathFilters.some(
    ({ path, isLocal }) => isLocal && isBeside(path, proto),
  );
  if (!isFilteredOut) return plan.howToInclude(proto);
  return `add its proto's folder, ${posix.dirname(proto)}, to the input`;
}

/** Whether a folder above `path` is the root of that import path. */
function isBeside(path: string, proto: string): boolean {
  const parent = posix.dirname(path);
  return (
    parent !== path && (statOf(posix.join(parent, proto)) !== undefined || isBeside(parent, proto))
  );
}
