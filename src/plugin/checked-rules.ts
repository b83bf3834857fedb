import type { DescFile } from "@bufbuild/protobuf";
import { sharedSpellings } from "../emit/messages/shared-spelling.js";
import type { FileRules } from "../rules/declared.js";
import { loadRulesFiles, readRules, type ServiceRules } from "../rules/read-rules.js";
import { formatDiagnostic } from "../support/diagnostic.js";
import { createLocator } from "./codegen-request/locate.js";
import { type CodegenRequest, filesOf } from "./codegen-request/read.js";
import { type Options, parseOptions } from "./options/options.js";

/** All that the rules of one run come from. */
export interface RuleSources {
  files: readonly DescFile[];
  allFiles: readonly DescFile[];
  options: Options;
  fromFiles: FileRules;
}

/** For the commands, which read the rules of a recorded request as the plugin would. */
export async function loadRuleSources(codegenRequest: CodegenRequest): Promise<RuleSources> {
  const options = parseOptions(codegenRequest.proto.parameter);
  const fromFiles = await loadRulesFiles(options.rulesFiles);
  return { ...filesOf(codegenRequest), options, fromFiles };
}

/** Reads the rules, passes on their warnings and notes, and throws all their errors as one. */
export function checkedRules(
  { files, allFiles, options, fromFiles }: RuleSources,
  codegenRequest: CodegenRequest,
  warn: (text: string) => void,
): ServiceRules[] {
  const { services, diagnostics } = readRules(files, allFiles, options, fromFiles);
  for (const service of services)
    diagnostics.push(...sharedSpellings(service, options.conventions));
  const locate = createLocator(codegenRequest);
  // A set, since an alias in a rules file repeats the problems of its anchor.
  const errors = new Set<string>();
  for (const diagnostic of diagnostics) {
    const severity =
      options.strict && diagnostic.severity === "warning" ? "error" : diagnostic.severity;
    const place = diagnostic.place && locate(diagnostic.place);
    const text = formatDiagnostic({ ...diagnostic, severity, place });
    if (severity === "error") errors.add(text);
    else warn(text);
  }
  if (errors.size > 0) throw new Error([...errors].join("\n"));
  return services;
}
