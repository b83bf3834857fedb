import { oneLine } from "../../support/escape.js";
import { shownPath } from "../files-under.js";
import { booleanFlag, lastValue, withoutFlag } from "../toolchain/arguments.js";
import { choosePlan, splitCommand } from "../toolchain/choose-plan.js";
import { withSandbox } from "../toolchain/sandbox.js";
import { shellOf } from "../toolchain/shell.js";
import { describeWarning, findWarnings } from "../warnings/find-warnings.js";
import { findDrift } from "./find-drift.js";
import { findFormatter } from "./formatter.js";
import { gitHubAnnotations } from "./github.js";
import { describeDrift } from "./report.js";

/** Compares generated code with the repository. Throws when it could not check. */
export function check(args: string[]): Promise<{ passes: boolean; lines: string[] }> {
  const { own, command } = splitCommand(args, ["--formatter"]);
  const strict = booleanFlag(own, "--strict");
  const all = booleanFlag(own, "--all");
  const formatterCommand = lastValue(own, "--formatter");
  const forBuf = withoutFlag(own, "--strict", "--all", "--formatter");

  return withSandbox(async (sandbox) => {
    const plan = choosePlan(forBuf, command, "check", sandbox);
    const hasFormatter = formatterCommand !== undefined;
    const formatter = hasFormatter ? findFormatter(formatterCommand, sandbox) : undefined;
    const run = await plan.generate(all ? "all plugins" : "this plugin");
    const { drift, notes, uncompared, indexedProtos } = await findDrift(plan, run, formatter);
    const warnings = [...(await findWarnings(plan)), ...notes];
    if (run.files.size === 0 && drift.length === 0) {
      const cause = "nothing was generated, since no input has a service";
      throw new Error([cause, ...warnings.flatMap(describeWarning)].join("\n"));
    }

    const { GITHUB_ACTIONS, GITHUB_WORKSPACE = "." } = process.env;
    const lines =
      GITHUB_ACTIONS === "true" ? gitHubAnnotations(warnings, drift, GITHUB_WORKSPACE) : [];
    lines.push(...warnings.flatMap(describeWarning));
    const others = [...new Set(plan.neighbours.map(({ command }) => command.join(" ")))].join(", ");
    if (!all && others !== "") {
      lines.push(oneLine(`The files of ${others} were not compared. To compare them, add --all.`));
    }
    if (uncompared.length > 0) {
      const names = oneLine(uncompared.map((path) => shownPath(path)).join(", "));
      lines.push(`This run has only some of the protos, so it could not compare ${names}.`);
    }
    if (drift.length > 0) {
      const regenerate = await run.regenerate(indexedProtos);
      const report = describeDrift(drift, regenerate, shellOf(), hasFormatter);
      return { passes: false, lines: [...lines, ...report] };
    }
    const count = run.files.size - uncompared.length;
    lines.push(`${count} generated ${count === 1 ? "file is" : "files are"} current.`);
    const hasWarning = warnings.some(({ severity }) => severity === "warning");
    return { passes: !(strict && hasWarning), lines };
  });
}
