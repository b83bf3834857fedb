import { posix, resolve } from "node:path";
import { extensions, indexName, moduleName } from "../../emit/file-names.js";
import { parseOptions } from "../../plugin/options/options.js";
import type { Diagnostic } from "../../support/diagnostic.js";
import { Problem } from "../../support/problem.js";
import { modulesOf } from "../check/index-drift.js";
import { readGeneratedFile } from "../check/preamble.js";
import { shownPath, statOf } from "../files-under.js";
import type { Plan } from "../toolchain/plan.js";
import type { Rpc } from "./rpcs.js";

/** Tells of the RPCs among `shown` whose header the index's interceptor would not send. */
export function indexNotes(plan: Plan, shown: Rpc[], all: Rpc[]): Diagnostic[] {
  const folders = new Set(all.map(({ rule }) => posix.dirname(rule.method.parent.file.name)));
  const causes = folders.size > 1 ? plan.reasonsForSeveralRuns : [];
  return plan.entries.flatMap(({ parameter, out }) => {
    const { index, targets } = parseOptions(parameter);
    if (!index) return [];
    const pathOf = (name: string): string =>
      resolve(out, `${name}.${extensions[targets[0] ?? "ts"]}`);
    const path = pathOf(indexName);
    const isThere = statOf(path)?.isFile() && readGeneratedFile(path);
    const imported = isThere ? modulesOf(path) : undefined;
    if (!imported && causes.length === 0) return [];

    const services = shown
      .filter((rpc) => rpc.parameter === parameter && rpc.rule.keys.length > 0)
      .map(({ rule }) => rule.method.parent)
      .filter((service) => !imported?.has(pathOf(moduleName(service))));
    const [first, ...others] = new Set(services.map(({ typeName }) => typeName));
    if (first === undefined) return [];
    const which = others.length > 0 ? `${first} and ${others.length} more` : first;
    const problem = new Problem(
      `the index ${shownPath(path)} ${imported ? "lacks" : "may come to lack"} ${which}, and its interceptor sends no header for a service that it lacks`,
      causes.length > 0
        ? `${causes.map(({ cause, fix }) => `${cause}. ${fix}`).join(" ")} Then generate again.`
        : "Generate again, in one run that sees every service.",
    );
    return { severity: "note", problem };
  });
}
