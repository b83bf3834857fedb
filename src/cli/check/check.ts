import { booleanFlag } from "../toolchain/arguments.js";
import { choosePlan, splitCommand } from "../toolchain/choose-plan.js";
import { withSandbox } from "../toolchain/sandbox.js";
import { describeWarning, findWarnings } from "../warnings/find-warnings.js";
import { findDrift } from "./find-drift.js";
import { gitHubAnnotations } from "./github.js";
import { describeDrift } from "./report.js";

/** Compares generated code with the repository. Throws when it could not check. */
export function check(args: string[]): Promise<{ passes: boolean; lines: string[] }> {
  const { own, command } = splitCommand(args);
  const strict = booleanFlag(own, "--strict");
  return withSandbox(async (sandbox) => {
    const forBuf = own.filter(({ flag }) => flag !== "--strict");
    const plan = choosePlan(forBuf, command, "check", sandbox);
    await plan.generate();
    const { generated, drift, indexedProtos } = await findDrift(plan);
    const warnings = await findWarnings(plan);
    if (generated === 0 && drift.length === 0) {
      const cause = "nothing was generated, since no input has a service";
      throw new Error([cause, ...warnings.flatMap(describeWarning)].join("\n"));
    }
    const isWarned = warnings.some(({ severity }) => severity === "warning");
    const { GITHUB_ACTIONS, GITHUB_WORKSPACE = "." } = process.env;
    const files = generated === 1 ? "1 generated file is" : `${generated} generated files are`;
    const verdict =
      drift.length > 0
        ? describeDrift(drift, await plan.regenerate(indexedProtos))
        : [`${files} current.`];
    return {
      passes: drift.length === 0 && !(strict && isWarned),
      lines: [
        ...(GITHUB_ACTIONS === "true" ? gitHubAnnotations(warnings, drift, GITHUB_WORKSPACE) : []),
        ...warnings.flatMap(describeWarning),
        ...verdict,
      ],
    };
  });
}
