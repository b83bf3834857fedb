import type { DescFile } from "@bufbuild/protobuf";
import { sharedSpellings } from "../emit/messages/shared-spelling.js";
import type { FileRules } from "../rules/declared.js";
import { loadRulesFiles, readRules, type ServiceRules } from "../rules/read-rules.js";
import { parentOf, unknownServices } from "../rules/selectors.js";
import { coveredWildcards, untakenParameters } from "../rules/wildcards.js";
import { type Diagnostic, formatDiagnostic } from "../support/diagnostic.js";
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

/** The services that get a module, and what is wrong with the rules. */
export interface RulesOfRun {
  services: ServiceRules[];
  diagnostics: Diagnostic[];
}

/** For the commands, which read the rules of a recorded request as the plugin would. */
export async function loadRuleSources(codegenRequest: CodegenRequest): Promise<RuleSources> {
  const options = parseOptions(codegenRequest.proto.parameter);
  const fromFiles = await loadRulesFiles(options.rulesFiles);
  return { ...filesOf(codegenRequest), options, fromFiles };
}

export function rulesOfRun(sources: RuleSources): RulesOfRun {
  const { files, allFiles, options, fromFiles } = sources;
  const own = rulesIn(files, sources);
  const inRun = (options.index ? allFiles : files).flatMap((file) => file.services);
  const diagnostics = [
    ...fromFiles.diagnostics,
    ...coveredWildcards(fromFiles),
    ...untakenParameters(fromFiles, inRun, options.index),
    ...own.diagnostics,
  ];
  if (!options.index) return { services: own.services, diagnostics };
  // An index needs a run that sees everything, so what this run lacks does not exist.
  const imported = importedRules(sources);
  return {
    services: [...own.services, ...imported.services],
    diagnostics: [
      ...diagnostics,
      ...unknownServices(fromFiles, files, allFiles),
      ...imported.diagnostics,
    ],
  };
}

function rulesIn(
  files: readonly DescFile[],
  { allFiles, options, fromFiles }: RuleSources,
): RulesOfRun {
  const { services, diagnostics } = readRules(files, allFiles, options, fromFiles);
  const ofSpellings = services.flatMap((service) => sharedSpellings(service, options.conventions));
  return { services, diagnostics: [...diagnostics, ...ofSpellings] };
}

/**
 * Other plugins make clients for imported services too. The user may be unable to fix a fault in
 * such a proto, but can fix one in a rules file.
 */
function importedRules(sources: RuleSources): RulesOfRun {
  const own = new Set(sources.files);
  const { services, diagnostics } = rulesIn(
    sources.allFiles.filter((file) => !own.has(file)),
    sources,
  );
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const faulty = new Set(errors.map(({ rpc = "" }) => parentOf(rpc)));
  return {
    services: services.filter(
      ({ service, rules }) =>
        !faulty.has(service.typeName) && rules.some(({ keys }) => keys.length > 0),
    ),
    diagnostics: diagnostics.map((diagnostic) =>
      sources.options.rulesFiles.includes(diagnostic.place?.file ?? "")
        ? diagnostic
        : { ...diagnostic, severity: "note" },
    ),
  };
}

/** Reads the rules, passes on their warnings and notes, and throws all their errors as one. */
export function checkedRules(
  sources: RuleSources,
  codegenRequest: CodegenRequest,
  warn: (text: string) => void,
): ServiceRules[] {
  const { services, diagnostics } = rulesOfRun(sources);
  const locate = createLocator(codegenRequest);
  // Sets, since an alias or a wildcard in a rules file repeats its problems.
  const errors = new Set<string>();
  const others = new Set<string>();
  for (const diagnostic of diagnostics) {
    const severity =
      sources.options.strict && diagnostic.severity === "warning" ? "error" : diagnostic.severity;
    const place = diagnostic.place && locate(diagnostic.place);
    const text = formatDiagnostic({ ...diagnostic, severity, place });
    (severity === "error" ? errors : others).add(text);
  }
  for (const text of others) warn(text);
  if (errors.size > 0) throw new Error([...errors].join("\n"));
  return services;
}
