import type { DescMessage } from "@bufbuild/protobuf";
import { Fault } from "../fault.js";
import { covers } from "../path-template/covers.js";
import { parseTemplate } from "../path-template/parse-template.js";
import { wholeValueTemplate } from "../path-template/template.js";
import { fieldNumbers, type RoutingParameter, type RoutingRule } from "./annotations.js";
import { resolveFieldPath, stringField } from "./field-path.js";
import type { Candidate, Key, Report } from "./rule.js";

const maxParameters = 256;

interface Parameter extends Candidate {
  index: number;
  fieldText: string;
}

/** The keys of a `google.api.routing` option. */
export function explicitKeys(request: DescMessage, rule: RoutingRule, report: Report): Key[] {
  const entries = rule.routingParameters ?? [];
  if (entries.length > maxParameters) {
    const fault = new Fault(
      `${entries.length} routing_parameters are over the limit of ${maxParameters}`,
      'Merge those that differ only in a literal, with "*" in its place.',
    );
    report("error", [fieldNumbers.routingParameters, maxParameters], fault);
    return [];
  }
  const byKey = new Map<string, Parameter[]>();
  for (const [index, entry] of entries.entries()) {
    const parameter = readParameter(request, entry, index, report);
    if (parameter === undefined) continue;
    const { key } = parameter.template;
    byKey.set(key, [parameter, ...(byKey.get(key) ?? [])]);
  }
  return Array.from(byKey, ([name, lastFirst]) => ({
    name,
    candidates: withoutCovered(lastFirst, report),
  }));
}

function readParameter(
  request: DescMessage,
  { field: fieldText = "", pathTemplate }: RoutingParameter,
  index: number,
  report: Report,
): Parameter | undefined {
  const field = resolveFieldPath(request, fieldText, stringField);
  const template = pathTemplate ? parseTemplate(pathTemplate) : wholeValueTemplate(fieldText);
  const path = [fieldNumbers.routingParameters, index];
  if (field instanceof Fault) report("error", [...path, fieldNumbers.field], field);
  if (template instanceof Fault) report("error", [...path, fieldNumbers.pathTemplate], template);
  if (field instanceof Fault || template instanceof Fault) return undefined;
  const source = `${fieldText}: ${template.text}`;
  return { field, template, source, expectsSlashes: false, index, fieldText };
}

function withoutCovered(lastFirst: Parameter[], report: Report): Parameter[] {
  const kept: Parameter[] = [];
  const covered: { index: number; fault: Fault }[] = [];
  for (const parameter of lastFirst) {
    const { fieldText, template, index } = parameter;
    const later = kept.find(
      (later) => later.fieldText === fieldText && covers(later.template, template),
    );
    if (later === undefined) {
      kept.push(parameter);
      continue;
    }
    const fault = new Fault(
      `routing parameter ${index + 1} can never win: parameter ${later.index + 1} sets the same key whenever it matches "${fieldText}"`,
      `Remove it, or move it after "${later.template.text}": the last match wins.`,
      { text: template.text, index: 0 },
    );
    covered.unshift({ index, fault });
  }
  for (const { index, fault } of covered) {
    report("warning", [fieldNumbers.routingParameters, index], fault);
  }
  return kept;
}
