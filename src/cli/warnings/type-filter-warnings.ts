import { parseOptions } from "../../plugin/options/options.js";
import { filesOf, type Request } from "../../plugin/request/read-request.js";
import { loadRulesFiles } from "../../rules/file/load.js";
import { readRules } from "../../rules/read-rules.js";
import { describeParameter, rpcName } from "../../rules/rule.js";
import type { Plan } from "../toolchain/plan.js";
import type { Warning } from "./warning.js";

/**
 * Many filters take the options with them: their package, their types, `MethodOptions`, a glob.
 * So this does not judge a filter by its text, but compares the rules with and without it.
 */
export async function typeFilterWarnings(
  plan: Plan,
  record: () => Promise<Request[]>,
): Promise<Warning[]> {
  if (plan.typeFilters.length === 0) return [];
  const unfiltered = await plan.record({ quiet: true, unfiltered: true });
  const whole = new Map((await rulesOf(unfiltered)).map(({ id, parameters }) => [id, parameters]));
  const harmed = (await rulesOf(await record()))
    .filter(({ id, parameters }) => whole.get(id)?.some((one) => !parameters.includes(one)))
    .map(({ rpc }) => rpc);
  const [first, ...others] = [...new Set(harmed)].sort();
  if (first === undefined) return [];
  const rpcs = others.length > 0 ? `${first} and ${others.length} more` : first;
  const filters = [...new Set(plan.typeFilters)];
  const excluding = filters.filter((filter) => /^(--)?exclude/.test(filter));
  return [
    {
      cause: `a type filter (${(excluding.length > 0 ? excluding : filters).join("; ")}) removes the annotations or fields that give the header of ${rpcs}`,
      fix: "Put exclude_types on the entries of the other plugins, and not on the input or on this one.",
    },
  ];
}

async function rulesOf(
  requests: Request[],
): Promise<{ id: string; rpc: string; parameters: string[] }[]> {
  const perRequest = requests.map(async (request) => {
    const { parameter } = request.proto;
    const options = parseOptions(parameter);
    const { files, allFiles } = filesOf(request);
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
