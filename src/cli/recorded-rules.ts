import { loadRuleSources, type RulesOfRun, rulesOfRun } from "../plugin/checked-rules.js";
import type { CodegenRequest } from "../plugin/codegen-request/read.js";

/** What the plugin makes of these requests. It passes over those for a release with other options. */
export async function recordedRules(codegenRequests: CodegenRequest[]): Promise<RulesOfRun> {
  const loaded = await Promise.allSettled(codegenRequests.map(loadRuleSources));
  const runs = loaded.flatMap((one) => (one.status === "fulfilled" ? rulesOfRun(one.value) : []));
  return {
    services: runs.flatMap(({ services }) => services),
    diagnostics: runs.flatMap(({ diagnostics }) => diagnostics),
  };
}
