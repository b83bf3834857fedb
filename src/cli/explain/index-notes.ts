import { posix, resolve } from "node:path";
import { extensions, indexName, moduleName } from "../../emit/file-names.js";
import { parseOptions } from "../../plugin/options/options.js";
import { type Diagnostic, firstAndMore, Problem } from "../../support/diagnostic.js";
import { modulesOf } from "../check/index-drift.js";
import { hasOurPreamble } from "../check/preamble.js";
import { shownPath, statOf } from "../files-under.js";
import type { Entry, Plan } from "../toolchain/plan.js";
import type { Rpc } from "./rpcs.js";

/** Tells of the RPCs among `shown` whose header the index's interceptor would not send. */
export function indexNotes(plan: Plan, shown: Rpc[], all: Rpc[]): Diagnostic[] {
  // Several runs of the plugin do no harm while all services are in one folder.
  const folders = new Set(all.map(({ rule }) => posix.dirname(rule.method.parent.file.name)));
  const reasons = folders.size > 1 ? plan.reasonsForSeveralRuns : [];
  return plan.entries.flatMap((entry) => noteOnEntry(entry, shown, reasons) ?? []);
}

function noteOnEntry(
  { parameter, out }: Entry,
  shown: Rpc[],
  reasonsForSeveralRuns: Problem[],
): Diagnostic | undefined {
  const { index, targets } = parseOptions(parameter);
  if (!index) return undefined;
  const pathOf = (name: string): string =>
    resolve(out, `${name}.${extensions[targets[0] ?? "ts"]}`);
  const path = pathOf(indexName);
  const exists = statOf(path)?.isFile() && hasOurPreamble(path);
  if (!exists && reasonsForSeveralRuns.length === 0) return undefined;

  const imported = exists ? modulesOf(path) : new Set<string>();
  const lacking = new Set<string>();
  for (const rpc of shown) {
    if (rpc.parameter !== parameter || rpc.rule.keys.length === 0) continue;
    const service = rpc.rule.method.parent;
    if (!imported.has(pathOf(moduleName(service)))) lacking.add(service.typeName);
  }
  if (lacking.size === 0) return undefined;

  const lacks = exists ? "lacks" : "may come to lack";
  const cause = `the index ${shownPath(path)} ${lacks} ${firstAndMore([...lacking])}, and its interceptor sends no header for a service that it lacks`;
  const steps = reasonsForSeveralRuns.map((reason) => `${reason.cause}. ${reason.fix}`);
  const fix =
    steps.length > 0
      ? `${steps.join(" ")} Then generate again.`
      : "Generate again, in one run that sees every service.";
  return { severity: "note", problem: new Problem(cause, fix) };
}
