import type { Plan } from "../compiler/plan.js";
import type { Request } from "../request/read-request.js";
import { libraryWarning } from "./library-warning.js";
import { selectorWarnings } from "./selector-warnings.js";
import { typeFilterWarnings } from "./type-filter-warnings.js";
import type { Warning } from "./warning.js";

/** Each is silent where it could be wrong. The compiler runs again only if one needs that. */
export async function findWarnings(plan: Plan, recorded?: Request[]): Promise<Warning[]> {
  let requests = recorded;
  const record = async (): Promise<Request[]> => {
    requests ??= await plan.record({ quiet: true });
    return requests;
  };
  const finders = [
    async () => [...new Set(plan.parameters)].flatMap((one) => libraryWarning(one, plan) ?? []),
    () => typeFilterWarnings(plan, record),
    () => selectorWarnings(plan, record),
  ];
  const warnings: Warning[] = [];
  // What cannot be found out changes no verdict: an input may be readable only once, say, or the
  // entry may run a release with other options.
  for (const find of finders) warnings.push(...(await find().catch(() => [])));
  return warnings;
}
