import { loadRuleSources, rulesOfRun } from "../../plugin/checked-rules.js";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { describeParameter, type Rule, rpcName } from "../../rules/rule.js";
import { type Diagnostic, firstAndMore, Problem } from "../../support/diagnostic.js";
import type { Plan } from "../toolchain/plan.js";

/**
 * Many filters take the options with them: their package, their types, `MethodOptions`, a glob.
 * So this does not judge a filter by its text, but compares the rules with and without it.
 */
export async function typeFilterWarnings(
  plan: Plan,
  codegenRequests: CodegenRequest[],
): Promise<Diagnostic[]> {
  if (plan.typeFilters.length === 0) return [];
  const unfiltered = await rulesOf(await plan.record({ unfiltered: true }));
  const filtered = await rulesOf(codegenRequests);
  const harmed = new Set<string>();
  for (const [key, { method, parameters }] of filtered) {
    const kept = parameters.map(describeParameter);
    const wanted = unfiltered.get(key)?.parameters.map(describeParameter) ?? [];
    if (wanted.some((parameter) => !kept.includes(parameter))) harmed.add(rpcName(method));
  }
  if (harmed.size === 0) return [];

  const filters = [...new Set(plan.typeFilters)];
  const excluding = filters.filter((filter) => /^(--)?exclude/.test(filter));
  const suspects = excluding.length > 0 ? excluding : filters;
  const problem = new Problem(
    `a type filter (${suspects.join("; ")}) removes the annotations or fields that give the header of ${firstAndMore([...harmed].sort())}`,
    "Put exclude_types on the entries of the other plugins, and not on the input or on this one.",
  );
  return [{ severity: "warning", problem }];
}

/** Each rule, by its RPC and the options of its entry. */
async function rulesOf(codegenRequests: CodegenRequest[]): Promise<Map<string, Rule>> {
  const found = new Map<string, Rule>();
  for (const codegenRequest of codegenRequests) {
    const { services } = rulesOfRun(await loadRuleSources(codegenRequest));
    for (const rule of services.flatMap(({ rules }) => rules)) {
      found.set(`${rpcName(rule.method)} ${codegenRequest.proto.parameter}`, rule);
    }
  }
  return found;
}
