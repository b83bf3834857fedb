import type { DescFile } from "@bufbuild/protobuf";
import type { EmitOptions } from "../../emit/module.js";
import { checkedRules, loadRuleSources } from "../../plugin/checked-rules.js";
import { createLocator } from "../../plugin/codegen-request/locate.js";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { describeParameter, type Rule, rpcName } from "../../rules/rule.js";
import type { Place } from "../../support/diagnostic.js";
import type { Entry } from "../toolchain/plan.js";

/** An RPC, as the first entry for this plugin that generates it sees it. */
export interface Rpc {
  rule: Rule;
  /** The options of the entry that generates it. */
  parameter: string;
  options: EmitOptions;
  allFiles: readonly DescFile[];
  locate(place: Place): Place;
  /** Whether a later entry gives it another rule. */
  differsElsewhere: boolean;
}

/** Reads the rules as the plugin does, with its errors and warnings. `entries` gives the order. */
export async function rpcsOf(
  codegenRequests: CodegenRequest[],
  entries: Entry[],
  warn: (text: string) => void,
): Promise<Rpc[]> {
  const rpcs = new Map<string, Rpc>();
  // A warning can come several times, since buf may run the plugin several times with the same rules file.
  const warnings = new Set<string>();
  for (const codegenRequest of inOrderOf(entries, codegenRequests)) {
    const sources = await loadRuleSources(codegenRequest);
    const services = checkedRules(sources, codegenRequest, (text) => warnings.add(text));
    const ofRun = {
      parameter: codegenRequest.proto.parameter,
      options: sources.options,
      allFiles: sources.allFiles,
      locate: createLocator(codegenRequest),
    };
    for (const rule of services.flatMap(({ rules }) => rules)) {
      const name = rpcName(rule.method);
      const earlier = rpcs.get(name);
      if (earlier === undefined) rpcs.set(name, { ...ofRun, rule, differsElsewhere: false });
      else if (summary(earlier.rule) !== summary(rule)) earlier.differsElsewhere = true;
    }
  }
  for (const text of warnings) warn(text);
  return [...rpcs.values()];
}

/** buf runs its plugins at the same time, so the requests are recorded in no fixed order. */
function inOrderOf(entries: Entry[], codegenRequests: CodegenRequest[]): CodegenRequest[] {
  const entryIndex = ({ proto }: CodegenRequest): number =>
    entries.findIndex(({ parameter }) => parameter === proto.parameter);
  const firstFile = ({ proto }: CodegenRequest): string => proto.fileToGenerate[0] ?? "";
  return codegenRequests.toSorted(
    (a, b) => entryIndex(a) - entryIndex(b) || (firstFile(a) < firstFile(b) ? -1 : 1),
  );
}

function summary({ parameters }: Rule): string {
  return parameters.map(describeParameter).join("\n");
}
