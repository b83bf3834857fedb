import { type CodegenRequest, filesOf } from "../../plugin/codegen-request/read.js";
import { parseOptions } from "../../plugin/options/options.js";
import { loadRulesFiles } from "../../rules/file/load.js";
import { readRules } from "../../rules/read-rules.js";
import { describeParameter, rpcName } from "../../rules/rule.js";
import type { Diagnostic } from "../../support/diagnostic.js";
import { Problem } from "../../support/problem.js";
import type { Plan } from "../toolchain/plan.js";

/**
 * Many filters take the options with them: their package, their types, `MethodOptions`, a glob.
 * So this does not judge a filter by its text, but compares the rules with and without it.
 */
export async function typeFilterWarnings(plan: Plan): Promise<Diagnostic[]> {
  if (plan.typeFilters.length === 0) return [];
  const unfiltered = await plan.record({ quiet: true, unfiltered: true });
  const whole = new Map((await rulesOf(unfiltered)).map(({ id, parameters }) => [id, parameters]));
  const harmed = (await rulesOf(await plan.record({ quiet: true })))
    .filter(({ id, parameters }) => whole.get(id)?.some((one) => !parameters.includes(one)))
    .map(({ rpc }) => rpc);
  const [first, ...others] = [...new Set(harmed)].sort();
  if (first === undefined) return [];
  const rpcs = others.length > 0 ? `${first} and ${others.length} more` : first;
  const filters = [...new Set(plan.typeFilters)];
  const excluding = filters.filter((filter) => /^(--)?exclude/.test(filter));
  const problem = new Problem(
    `a type filter (${(excluding.length > 0 ? excluding : filters).join("; ")}) removes the annotations or fields that give the header of ${rpcs}`,
    "Put exclude_types on the entries of the other plugins, and not on the input or on this one.",
  );
  return [{ severity: "warning", problem }];
}

async function rulesOf(
  codegenRequests: CodegenRequest[],
): Promise<{ id: string; rpc: string; parameters: string[] }[]> {
  const perRequest = codegenRequests.map(async (codegenRequest) => {
    const { parameter } = codegenRequest.proto;
    const options = parseOptions(parameter);
    const { files, allFiles } = filesOf(codegenRequest);
    return readRules(files, allFiles, options, await loadRulesFiles(options.rulesFiles))
      .services.flatMap(({ rules }) => rules)
      .map(({ method, parameters }) => ({
        id: `${rpcName(method)} ${parameter}`,
        rpc: rpcName(method),
        parameters: parameters.map(describeParameter),
      }));
  });
  return (await Promise.all(perRequest)).flat();
}
