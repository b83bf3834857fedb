import { withFlag } from "../toolchain/arguments.js";
import { choosePlan, splitCommand } from "../toolchain/choose-plan.js";
import { withSandbox } from "../toolchain/sandbox.js";
import { describeWarning, findWarnings } from "../warnings/find-warnings.js";
import { findDrift } from "./find-drift.js";
import { gitHubAnnotations } from "./github.js";
import { describeDrift } from "./report.js";

/** Compares generated code with the repository. Throws when it could not check. */
export function check(args: string[]): Promise<{ passes: boolean; lines: string[] }> {
  const { own, command } = splitCommand(args);
  const strict = withFlag(own, "--strict").filter(({ value }) => value === undefined);
  return withSandbox(async (sandbox) => {
    const forBuf = own.filter((arg) => !strict.includes(arg));
    const plan = choosePlan(forBuf, command, "check", sandbox);
    await plan.generate();
    const { generated, drift, indexedProtos } = await findDrift(plan);
    if (generated === 0 && drift.length === 0) {
      throw new Error("nothing was generated, since no input has a service");
    }
    const warnings = await findWarnings(plan);
    const { GITHUB_ACTIONS, GITHUB_WORKSPACE = "." } = process.env;
    const files = generated === 1 ? "1 generated file is" : `${generated} generated files are`;
    const verdict =
      drift.length > 0
        ? describeDrift(drift, await plan.regenerate(indexedProtos))
        : [`${files} current.`];
    return {
      passes: drift.length === 0 && (strict.length === 0 || warnings.length === 0),
      lines: [
        ...(GITHUB_ACTIONS === "true" ? gitHubAnnotations(warnings, drift, GITHUB_WORKSPACE) : []),
        ...warnings.flatMap(describeWarning),
        ...verdict,
      ],
    };
  });
}
