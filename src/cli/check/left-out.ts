// A proto is left out if it exists and was not in the run. This is the test for every plugin's files.
import type { Plan, Plugins, Run } from "../toolchain/plan.js";
import { type Mark, readMark } from "./mark.js";

/** The leftovers whose protos were left out. `whose` says which plugins may have written them. */
export async function leftOutAmong<File extends Mark>(
  files: File[],
  whose: Plugins,
  plan: Plan,
  run: Run,
): Promise<File[]> {
  // The questions below can take more runs of the compiler.
  if (!plan.mayLeaveOut || files.every(({ proto }) => proto === undefined)) return [];
  const exists = await plan.findExisting();
  const inRun = await plan.findProtosGivenTo(whose, run);
  const fresh = [...run.files].flatMap(([path, copy]) => readMark(path, copy) ?? []);
  return files.filter((file) => {
    if (file.proto === undefined) return false;
    const wasInRun = inRun && (inRun.has(file.proto) || wasTakenIn(file, fresh));
    return !wasInRun && exists(file.proto);
  });
}

/**
 * A generator may take in imports too, which only its fresh files show. If it has several entries,
 * the one with the file's `out` counts.
 */
function wasTakenIn({ proto, generator, root }: Mark, fresh: Mark[]): boolean {
  const ofGenerator = fresh.filter((mark) => mark.generator === generator);
  const ofEntry = ofGenerator.filter((mark) => mark.root === root);
  return (ofEntry.length > 0 ? ofEntry : ofGenerator).some((mark) => mark.proto === proto);
}
