import type { DescFile, DescMethod, DescService } from "@bufbuild/protobuf";
import { type Diagnostic, Problem } from "../support/diagnostic.js";
import { messageOf } from "../support/errors.js";
import { Annotations, type ProtoPlace, placeOfOptions } from "./annotations.js";
import { builtinRules } from "./builtin.gen.js";
import {
  type DeclaredHttp,
  type DeclaredRouting,
  type DeclaredRule,
  type FileRules,
  noFileRules,
} from "./declared.js";
import { keysOf } from "./keys.js";
import { routingParameters } from "./routing-parameters.js";
import { isBuiltin, type Parameter, type Report, type Rule, rpcName } from "./rule.js";
import { unknownRpcs } from "./selectors.js";
import { unmatchableProblem } from "./unmatchable.js";
import { urlParameters } from "./url-parameters.js";
import { wildcardFinder } from "./wildcards.js";

export interface RuleOptions {
  builtinRules: boolean;
}

export interface ServiceRules {
  service: DescService;
  rules: Rule[];
}

/** The rule of every RPC in `files`. With an error among the diagnostics, they are incomplete. */
export function readRules(
  files: readonly DescFile[],
  allFiles: readonly DescFile[],
  options: RuleOptions,
  fromFiles: FileRules,
): { services: ServiceRules[]; diagnostics: Diagnostic[] } {
  const annotations = new Annotations(allFiles);
  const routing = new Map(fromFiles.routing.map(([{ text }, rule]) => [text, rule]));
  const http = new Map(fromFiles.http.map(([{ text }, rule]) => [text, rule]));
  const inRun = files.flatMap((file) => file.services);
  const diagnostics = unknownRpcs(fromFiles, inRun);
  const wildcardFor = wildcardFinder(fromFiles);

  const readRule = (method: DescMethod, place: ProtoPlace): Rule => {
    const rpc = rpcName(method);
    // The faults of a wildcard are its own, so they come once and not for each RPC.
    const reportOn =
      (own: DeclaredRule | undefined): Report =>
      (severity, place, problem) =>
        diagnostics.push({ severity, place, rpc: own?.wildcard ?? rpc, problem });
    const report = reportOn(undefined);
    const readHttp = (): DeclaredHttp | undefined =>
      http.get(rpc) ?? annotations.http(method, place);
    const usableWildcard = (): DeclaredRouting | undefined => {
      const rule = wildcardFor(rpc);
      if (rule === undefined || rule.parameters.length === 0) return rule;
      if (routingParameters(method.input, rule, reportOn(rule)).length > 0) return rule;
      report("warning", rule.place, unusableWildcard(rule, method));
      return undefined;
    };
    let own: DeclaredRule | undefined;
    try {
      own =
        routing.get(rpc) ?? annotations.routing(method, place) ?? usableWildcard() ?? readHttp();
    } catch (error) {
      const cause = `its option cannot be decoded: ${messageOf(error)}`;
      report("error", place, new Problem(cause, "Write the strings of the option in UTF-8."));
    }
    const builtin =
      options.builtinRules && !refusesBuiltin(own) ? builtinRules.get(rpc) : undefined;
    const rule = compileRule(method, own, builtin, reportOn(own));
    if (own !== undefined && "parameters" in own) noteUnmatchable(rule, readHttp, report);
    return rule;
  };

  const services = files.flatMap((file) =>
    file.services.map((service, serviceIndex) => ({
      service,
      rules: service.methods.map((method, methodIndex) =>
        readRule(method, placeOfOptions(file, serviceIndex, methodIndex)),
      ),
    })),
  );
  return { services, diagnostics };
}

function unusableWildcard({ wildcard }: DeclaredRouting, { input }: DescMethod): Problem {
  return new Problem(
    `the rule for ${wildcard} does not apply, since ${input.typeName} has none of its fields, or cannot send them`,
    'Narrow the selector, add a field of that request to the rule, or give this RPC a rule of its own, which may be "routing_parameters: []".',
  );
}

function refusesBuiltin(own: DeclaredRule | undefined): boolean {
  if (own === undefined || "urls" in own) return false;
  return (own.source === "file" && own.wildcard === undefined) || own.parameters.length === 0;
}

function compileRule(
  method: DescMethod,
  origin: DeclaredRule | undefined,
  builtin: DeclaredRouting | undefined,
  report: Report,
): Rule {
  const own = readParameters(method, origin, report);
  // Nobody could fix a built-in parameter that does not fit their version of the proto.
  const added = readParameters(method, builtin, () => {});
  return { method, origin, parameters: [...own, ...added], keys: keysOf(own, added) };
}

function noteUnmatchable(
  { parameters }: Rule,
  readHttp: () => DeclaredHttp | undefined,
  report: Report,
): void {
  let http: DeclaredHttp | undefined;
  try {
    http = readHttp();
  } catch {
    // The header does not come from that option, so it must not fail the run.
  }
  if (http === undefined) return;
  const builtinKeys = parameters.filter(isBuiltin).map(({ template }) => template.key);
  for (const parameter of parameters) {
    if (builtinKeys.includes(parameter.template.key)) continue;
    const problem = unmatchableProblem(parameter, http);
    if (problem !== undefined) report("note", parameter.origin.place, problem);
  }
}

function readParameters(
  { input }: DescMethod,
  rule: DeclaredRule | undefined,
  report: Report,
): Parameter[] {
  if (rule === undefined) return [];
  if ("urls" in rule) return urlParameters(input, rule, report);
  return routingParameters(input, rule, report);
}

/** The rules of these files, in the order given. */
export async function loadRulesFiles(paths: string[]): Promise<FileRules> {
  if (paths.length === 0) return noFileRules;
  // The build makes this a bundle of its own, so that other runs do not pay for the YAML parser.
  const { readRulesFiles } = await import("./file/rules-file.js");
  return readRulesFiles(paths);
}
