import type { DescFile } from "@bufbuild/protobuf";
import type { MessageLibrary } from "../../emit/messages/library.js";
import { checkedRules } from "../../plugin/checked-rules.js";
import { createLocator } from "../../plugin/codegen-request/locate.js";
import { type CodegenRequest, filesOf } from "../../plugin/codegen-request/read.js";
import { parseOptions } from "../../plugin/options/options.js";
import { loadRulesFiles } from "../../rules/file/load.js";
import { describeParameter, type Rule, rpcName } from "../../rules/rule.js";
import type { Place } from "../../support/diagnostic.js";
import type { Entry } from "../toolchain/plan.js";

/** An RPC, as the first entry for this plugin that generates it sees it. */
export interface Rpc {
  rule: Rule;
  /** The options of that entry. */
  parameter: string;
  library: MessageLibrary;
  allFiles: DescFile[];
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
  const rank = ({ proto }: CodegenRequest): number =>
    entries.findIndex(({ parameter }) => parameter === proto.parameter);
  const firstFile = ({ proto }: CodegenRequest): string => proto.fileToGenerate[0] ?? "";
  const ordered = codegenRequests.toSorted(
    (a, b) => rank(a) - rank(b) || (firstFile(a) < firstFile(b) ? -1 : 1),
  );
  const rpcs = new Map<string, Rpc>();
  const warnings = new Set<string>();
  for (const codegenRequest of ordered) {
    const { parameter } = codegenRequest.proto;
    const options = parseOptions(parameter);
    const { files, allFiles } = filesOf(codegenRequest);
    const shared = {
      parameter,
      library: options.library,
      allFiles,
      locate: createLocator(codegenRequest),
    };
    const fromFiles = await loadRulesFiles(options.rulesFiles);
    const services = checkedRules({ files, allFiles }, codegenRequest, options, fromFiles, (text) =>
      warnings.add(text),
    );
    for (const rule of services.flatMap(({ rules }) => rules)) {
      const earlier = rpcs.get(rpcName(rule.method));
      if (earlier) earlier.differsElsewhere ||= summary(earlier.rule) !== summary(rule);
      else rpcs.set(rpcName(rule.method), { ...shared, rule, differsElsewhere: false });
    }
  }
  for (const text of warnings) warn(text);
  return [...rpcs.values()];
}

function summary({ parameters }: Rule): string {
  return parameters.map(describeParameter).join("\n");
}
