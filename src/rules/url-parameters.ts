import type { DescMessage } from "@bufbuild/protobuf";
import { Problem } from "../support/diagnostic.js";
import type { DeclaredHttp } from "./declared.js";
import { resolveFieldPath, urlField } from "./field-path.js";
import { variableProblem } from "./field-problems.js";
import { parseHttpVariables, patternOf } from "./path-template/http-variables.js";
import { wholeValueTemplate } from "./path-template/path-template.js";
import type { Parameter, Report, UrlVariable } from "./rule.js";

/** A parameter for each variable of an http rule. Other tools read it too, so this only warns. */
export function urlParameters(
  request: DescMessage,
  { source, place: rulePlace, urls }: DeclaredHttp,
  report: Report,
): Parameter[] {
  if (source === "file" && urls.length === 0) {
    const fix = "Give it one of get, put, post, delete, patch and custom.";
    report("warning", rulePlace, new Problem("http rule has no URL pattern, so no header", fix));
  }
  const parameters: Parameter[] = [];
  const seen = new Map<string, UrlVariable>();
  for (const { text: url, place } of urls) {
    const leaveOut = ({ cause, fix, excerpt }: Problem, offset: number): void => {
      const index = offset + (excerpt?.index ?? 0);
      const message = `google.api.http variable is left out of the header: ${cause}`;
      report("warning", place, new Problem(message, fix, { text: url, index }));
    };
    for (const variable of parseHttpVariables(url)) {
      if (variable instanceof Problem) {
        leaveOut(variable, 0);
        continue;
      }
      const name = variable.fieldPath;
      const known = seen.get(name);
      const urlVariable = known ?? { text: variable.text, patterns: [] };
      urlVariable.patterns.push(patternOf(variable.text));
      if (known) continue;
      seen.set(name, urlVariable);
      const field = resolveFieldPath(request, name, urlField);
      if ("reason" in field) {
        leaveOut(variableProblem(name, field), variable.index + 1);
        continue;
      }
      parameters.push({
        origin: { source, place },
        field,
        template: wholeValueTemplate(name),
        sendDefault: false,
        verbatim: false,
        urlVariable,
      });
    }
  }
  return parameters;
}
