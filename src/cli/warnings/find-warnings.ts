import type { Request } from "../../plugin/request/read-request.js";
import { messageOf, printStackIfAsked } from "../../support/errors.js";
import { oneLine } from "../../support/text.js";
import type { Plan } from "../toolchain/plan.js";
import { libraryWarning } from "./library-warning.js";
import { selectorWarnings } from "./selector-warnings.js";
import { typeFilterWarnings } from "./type-filter-warnings.js";
import type { Warning } from "./warning.js";

/** Each finder warns only when it is certain. The compiler runs again only if one needs that. */
export async function findWarnings(plan: Plan, recorded?: Request[]): Promise<Warning[]> {
  let requests = recorded;
  const record = async (): Promise<Request[]> => {
    requests ??= await plan.record({ quiet: true });
    return requests;
  };
  const finders: Record<string, () => Promise<Warning[]>> = {
    "messages= fits the message plugins": async () =>
      [...new Set(plan.parameters)].flatMap((one) => libraryWarning(one, plan) ?? []),
    "a type filter removes a rule": () => typeFilterWarnings(plan, record),
    "every selector names an RPC": () => selectorWarnings(plan, record),
  };
  const warnings: Warning[] = [];
  for (const [question, find] of Object.entries(finders)) {
    try {
      warnings.push(...(await find()));
    } catch (error) {
      // This does not change the verdict: an input may be readable only once, for example, or the
      // entry may run another release of this plugin, with other options.
      console.error(oneLine(`note: could not check whether ${question}: ${messageOf(error)}`));
      printStackIfAsked(error);
    }
  }
  return warnings;
}
