import type { Diagnostic } from "../../support/diagnostic.js";
import { oneLine } from "../../support/escape.js";
import { shownPath } from "../files-under.js";
import { recordedRules } from "../recorded-rules.js";
import { booleanFlag, lastValue, withoutFlag } from "../toolchain/arguments.js";
import { choosePlan, splitCommand } from "../toolchain/choose-plan.js";
import type { Plan, Run } from "../toolchain/plan.js";
import { withSandbox } from "../toolchain/sandbox.js";
import { shellOf } from "../toolchain/shell.js";
import { describeWarning, findWarnings } from "../warnings/find-warnings.js";
import type { Drift } from "./drift.js";
import { type Comparison, findDrift } from "./find-drift.js";
import { findFix } from "./find-fix.js";
import { findFormatter } from "./formatter.js";
import { gitHubAnnotations } from "./github.js";
import { describeDrift } from "./report.js";

/** Compares generated code with the repository. Throws when it could not check. */
export function check(args: string[]): Promise<{ passes: boolean; lines: string[] }> {
  const { own, command } = splitCommand(args, ["--formatter"]);
  const strict = booleanFlag(own, "--strict");
  const all = booleanFlag(own, "--all");
  const formatterCommand = lastValue(own, "--formatter");
  const hasFormatter = formatterCommand !== undefined;
  const forBuf = withoutFlag(own, "--strict", "--all", "--formatter");

  return withSandbox(async (sandbox) => {
    const plan = choosePlan(forBuf, command, "check", sandbox);
    const formatter = hasFormatter ? findFormatter(formatterCommand, sandbox) : undefined;
    const run = await plan.generate(all ? "all plugins" : "this plugin");
    const comparison = await findDrift(plan, run, formatter);
    const warnings = [...(await findWarnings(plan, run.codegenRequests)), ...comparison.notes];
    const isCurrent = comparison.drift.length === 0;
    if (isCurrent && run.files.size === 0) throw nothingGenerated(warnings);

    const fix = isCurrent ? undefined : await findFix(plan, run, comparison);
    const verdict = fix
      ? describeDrift(fix.drift, fix.commands, shellOf(), hasFormatter, fix.whyNoCommand)
      : describeSuccess(run, comparison);
    // The plugin has printed its own warnings.
    const ofPlugin = strict ? (await recordedRules(run.codegenRequests)).diagnostics : [];
    const hasWarning = [...warnings, ...ofPlugin].some(({ severity }) => severity === "warning");
    return {
      passes: isCurrent && !(strict && hasWarning),
      lines: [
        ...annotationsForCi(warnings, fix?.drift ?? []),
        ...warnings.flatMap(describeWarning),
        ...describeWhatWasNotCompared(plan, run, comparison),
        ...verdict,
      ],
    };
  });
}

function nothingGenerated(warnings: Diagnostic[]): Error {
  const cause = "nothing was generated, since no input has a service";
  return new Error([cause, ...warnings.flatMap(describeWarning)].join("\n"));
}

function annotationsForCi(warnings: Diagnostic[], drift: Drift[]): string[] {
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE = "." } = process.env;
  return GITHUB_ACTIONS === "true" ? gitHubAnnotations(warnings, drift, GITHUB_WORKSPACE) : [];
}

function describeWhatWasNotCompared(plan: Plan, run: Run, comparison: Comparison): string[] {
  const lines: string[] = [];
  const others = [...new Set(plan.neighbours.map(({ command }) => command.join(" ")))].join(", ");
  if (run.plugins === "this plugin" && others !== "") {
    lines.push(`The files of ${others} were not compared. To compare them, add --all.`);
  }
  if (plan.onlyProto !== undefined) {
    lines.push(
      `Only ${plan.onlyProto} was checked. To check all protos, pass no file, also from a commit hook.`,
    );
  }
  const aggregates = comparison.differingAggregates.map((path) => shownPath(path)).join(", ");
  if (aggregates !== "") {
    lines.push(`This run has only some of the protos, so it could not compare ${aggregates}.`);
  }
  return lines.map(oneLine);
}

function describeSuccess(run: Run, { differingAggregates }: Comparison): string[] {
  const count = run.files.size - differingAggregates.length;
  return [`${count} generated ${count === 1 ? "file is" : "files are"} current.`];
}
