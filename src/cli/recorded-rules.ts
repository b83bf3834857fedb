import { loadRuleSources, type RulesOfRun, rulesOfRun } from "../plugin/checked-rules.js";
import type { CodegenRequest } from "../plugin/codegen-request/read.js";

/** What the plugin makes of these requests. */
export async function recordedRules(codegenRequests: CodegenRequest[]): Promise<RulesOfRun> {
  const runs = (await Promise.all(codegenRequests.map(loadRuleSources))).map(rulesOfRun);
  return {
    services: runs.flatMap(({ services }) => services),
    diagnostics: runs.flatMap(({ diagnostics }) => diagnostics),
  };
}
