import type { DescMessage } from "@bufbuild/protobuf";
import { Problem } from "../support/diagnostic.js";
import type { DeclaredParameter, DeclaredRouting, Source } from "./declared.js";
import { type DeadEnd, resolveFieldPath, stringField, wholeField } from "./field-path.js";
import { fieldProblem } from "./field-problems.js";
import { alwaysBeats } from "./keys.js";
import { parsePathTemplate } from "./path-template/parse.js";
import {
  type PathTemplate,
  takesWholeValue,
  wholeValueTemplate,
} from "./path-template/path-template.js";
import type { FieldPath, Parameter, Report } from "./rule.js";

const maxParameters = 256;

/** The sound parameters of a routing rule. */
export function routingParameters(
  request: DescMessage,
  rule: DeclaredRouting,
  report: Report,
): Parameter[] {
  const excess = rule.parameters[maxParameters];
  if (excess !== undefined) {
    const problem = new Problem(
      `${rule.parameters.length} routing_parameters are over the limit of ${maxParameters}`,
      'Merge those that differ only in a literal, with "*" in its place.',
    );
    report("error", excess.place, problem);
    return [];
  }
  const parameters = rule.parameters.map((entry) => readParameter(request, rule, entry, report));
  for (const [index, parameter] of parameters.entries()) {
    if (parameter === undefined) continue;
    const winnerIndex = parameters.findLastIndex(
      (later, at) => at > index && later !== undefined && alwaysBeats(later, parameter),
    );
    const winner = parameters[winnerIndex];
    if (winner === undefined) continue;
    const problem = new Problem(
      `routing parameter ${index + 1} can never win: parameter ${winnerIndex + 1} sets the same key whenever it matches "${parameter.field.text}"`,
      `Remove it, or move it after "${winner.template.text}": the last match wins.`,
      { text: parameter.template.text, index: 0 },
    );
    report("warning", parameter.origin.place, problem);
  }
  return parameters.filter((parameter) => parameter !== undefined);
}

/** A parameter's template, and where its field path leads in a request. */
export function resolveParameter(
  request: DescMessage,
  source: Source,
  { field: path, pathTemplate: { text } }: DeclaredParameter,
): { template: PathTemplate | Problem; isWhole: boolean; field: FieldPath | DeadEnd } {
  const template = text ? parsePathTemplate(text) : wholeValueTemplate(path.text);
  // An invalid template gets the benefit of the doubt, so that it draws one error.
  const isWhole = template instanceof Problem || takesWholeValue(template);
  const kind = isWhole && source !== "routing" ? wholeField : stringField;
  return { template, isWhole, field: resolveFieldPath(request, path.text, kind) };
}

function readParameter(
  request: DescMessage,
  { source, wildcard }: DeclaredRouting,
  declared: DeclaredParameter,
  report: Report,
): Parameter | undefined {
  const { place, field: path, pathTemplate, flags } = declared;
  const { template, isWhole, field } = resolveParameter(request, source, declared);
  // A wildcard lists the fields of many requests, and each takes those that it has.
  const isForOthers = wildcard !== undefined && path.text !== "";
  if ("reason" in field && !isForOthers)
    report("error", path.place, fieldProblem(path.text, field));
  if (template instanceof Problem) report("error", pathTemplate.place, template);
  const misplaced = isWhole ? [] : Object.entries(flags);
  for (const [flag, flagPlace] of misplaced) {
    const problem = new Problem(
      `${flag} needs a parameter that takes its whole field`,
      `Remove ${flag}, or write the path_template as "{key=**}".`,
      { text: pathTemplate.text, index: 0 },
    );
    report("error", flagPlace, problem);
  }
  if ("reason" in field || template instanceof Problem || misplaced.length > 0) return undefined;
  return {
    origin: { source, place, wildcard },
    field,
    template,
    sendDefault: "send_default" in flags,
    verbatim: "verbatim" in flags,
  };
}
