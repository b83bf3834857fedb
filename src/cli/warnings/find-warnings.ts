import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { type Diagnostic, formatDiagnostic } from "../../support/diagnostic.js";
import { messageOf, printStackIfAsked } from "../../support/errors.js";
import { oneLine } from "../../support/escape.js";
import type { Plan } from "../toolchain/plan.js";
import { NoRoomError } from "../toolchain/sandbox.js";
import { libraryWarning } from "./library-warning.js";
import { pathNotes } from "./path-notes.js";
import { selectorWarnings } from "./selector-warnings.js";
import { typeFilterWarnings } from "./type-filter-warnings.js";

/** Each finder warns only when it is certain. The compiler runs again only if one needs that. */
export async function findWarnings(
  plan: Plan,
  codegenRequests: CodegenRequest[],
): Promise<Diagnostic[]> {
  const finders: Record<string, () => Promise<Diagnostic[]>> = {
    "messages= fits the message plugins": async () =>
      [...new Set(plan.entries.map(({ parameter }) => parameter))].flatMap(
        (parameter) => libraryWarning(parameter, plan) ?? [],
      ),
    "a type filter removes a rule": () => typeFilterWarnings(plan, codegenRequests),
    "every path has a proto": async () => pathNotes(plan, codegenRequests),
    "every selector names an RPC": () => selectorWarnings(plan, codegenRequests),
  };
  const warnings: Diagnostic[] = [];
  for (const [question, find] of Object.entries(finders)) {
    try {
      warnings.push(...(await find()));
    } catch (error) {
      if (error instanceof NoRoomError) throw error;
      // This does not change the verdict: an input may be readable only once, for example, or the
      // entry may run another release of this plugin, with other options.
      console.error(oneLine(`note: could not check whether ${question}: ${messageOf(error)}`));
      printStackIfAsked(error);
    }
  }
  return warnings;
}

/** The lines to print. A warning that has a place names it in its cause. */
export function describeWarning(warning: Diagnostic): string[] {
  return formatDiagnostic({ ...warning, place: undefined }).split("\n");
}
