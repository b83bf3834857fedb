import { planBuf } from "../compiler/buf-plan.js";
import { toolName } from "../compiler/find-tool.js";
import type { Plan } from "../compiler/plan.js";
import { planProtoc } from "../compiler/protoc-plan.js";
import { type Sandbox, withSandbox } from "../compiler/sandbox.js";
import { findDrift } from "./drift.js";
import { describeDrift, gitHubAnnotations } from "./report.js";

/** Compares generated code with the repository. Throws when it could not check. */
export function check(args: string[]): Promise<{ isCurrent: boolean; lines: string[] }> {
  return withSandbox(async (sandbox) => {
    const plan = choosePlan(args, sandbox);
    await plan.generate();
    const { generated, drift } = await findDrift(plan);
    if (drift.length > 0) {
      const { GITHUB_ACTIONS, GITHUB_WORKSPACE = "." } = process.env;
      const annotations =
        GITHUB_ACTIONS === "true" ? gitHubAnnotations(drift, GITHUB_WORKSPACE) : [];
      return {
        isCurrent: false,
        lines: [...annotations, ...describeDrift(drift, plan.regenerate)],
      };
    }
    if (generated === 0) throw new Error("nothing was generated, since no input has a service");
    const files = generated === 1 ? "1 generated file is" : `${generated} generated files are`;
    return { isCurrent: true, lines: [`${files} current.`] };
  });
}

function choosePlan(args: string[], sandbox: Sandbox): Plan {
  if (!args.includes("--")) return planBuf("buf", args, sandbox);
  // Tools are looked for in node_modules/.bin anyway, and npx might download one.
  const [dashes, executable, ...rest] = args[1] === "npx" ? args.toSpliced(1, 1) : args;
  if (dashes !== "--" || executable === undefined) {
    throw new Error('write either "check [buf arguments]" or "check -- protoc [arguments]"');
  }
  if (toolName(executable) !== "buf") return planProtoc(executable, rest, sandbox);
  return planBuf(executable, rest[0] === "generate" ? rest.slice(1) : rest, sandbox);
}
