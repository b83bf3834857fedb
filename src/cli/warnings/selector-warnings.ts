import { type CodegenRequest, filesOf } from "../../plugin/codegen-request/read.js";
import { parseOptions } from "../../plugin/options/options.js";
import { loadRulesFiles } from "../../rules/read-rules.js";
import { adviceOnSelector, isAbout } from "../../rules/selectors.js";
import { type Diagnostic, formatPlace, Problem } from "../../support/diagnostic.js";
import { servicesIn } from "../services.js";
import type { Plan } from "../toolchain/plan.js";

/** Finds selectors that name no service. The plugin can only in a package of a run with an index. */
export async function selectorWarnings(
  plan: Plan,
  codegenRequests: CodegenRequest[],
): Promise<Diagnostic[]> {
  const files = new Set(
    plan.entries.flatMap(({ parameter }) => parseOptions(parameter).rulesFiles),
  );
  const selectors = (await loadRulesFiles([...files])).routing.map(([selector]) => selector);
  if (selectors.length === 0) return [];
  const services = codegenRequests
    .flatMap((codegenRequest) => filesOf(codegenRequest).allFiles)
    .flatMap((file) => file.services);
  const unseen = selectors.filter(
    ({ text }) => !services.some(({ typeName }) => isAbout(text, typeName)),
  );
  const protos = unseen.length > 0 ? await plan.findAllProtos() : undefined;
  if (protos === undefined) return [];

  // Another buf.gen.yaml or command may share the rules file, and generate other protos.
  const elsewhere = protos.flatMap(servicesIn);
  return unseen
    .filter(({ text }) => !elsewhere.some((service) => isAbout(text, service)))
    .map(({ text, place }) => {
      const problem = new Problem(
        `${formatPlace(place)}: the selector "${text}" names no RPC of this run, so its rule has no effect`,
        adviceOnSelector(text, services),
      );
      return { severity: "warning", place, problem };
    });
}
