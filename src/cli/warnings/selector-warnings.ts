import { filesOf } from "../../plugin/codegen-request/read.js";
import { parseOptions } from "../../plugin/options/options.js";
import { loadRulesFiles } from "../../rules/read-rules.js";
import { rpcName } from "../../rules/rule.js";
import { splitSelector } from "../../rules/selectors.js";
import { type Diagnostic, formatPlace, Problem } from "../../support/diagnostic.js";
import { likelyMeant } from "../../support/nearest.js";
import { servicesIn } from "../services.js";
import type { Plan } from "../toolchain/plan.js";

/** Finds selectors that name no service. The plugin cannot, since it may see only some services. */
export async function selectorWarnings(plan: Plan): Promise<Diagnostic[]> {
  const files = new Set(
    plan.entries.flatMap(({ parameter }) => parseOptions(parameter).rulesFiles),
  );
  const selectors = (await loadRulesFiles([...files])).routing.map(([selector]) => selector);
  if (selectors.length === 0) return [];
  const services = (await plan.record())
    .flatMap((codegenRequest) => filesOf(codegenRequest).allFiles)
    .flatMap((file) => file.services);
  const seen = new Set(services.map(({ typeName }) => typeName));
  const unseen = selectors.filter(({ text }) => !seen.has(splitSelector(text).service));
  const protos = unseen.length > 0 ? await plan.findAllProtos() : undefined;
  if (protos === undefined) return [];

  // Another buf.gen.yaml or command may share the rules file, and generate other protos.
  const elsewhere = new Set(protos.flatMap(servicesIn));
  const rpcs = services.flatMap(({ methods }) => methods.map(rpcName));
  return unseen
    .filter(({ text }) => !elsewhere.has(splitSelector(text).service))
    .map(({ text, place }) => {
      const meant = likelyMeant(text, rpcs);
      const problem = new Problem(
        `${formatPlace(place)}: the selector "${text}" names no RPC of this run, so its rule has no effect`,
        meant === undefined ? "Remove the rule." : `Did you mean "${meant}"?`,
      );
      return { severity: "warning", place, problem };
    });
}
