import type { DescMessage } from "@bufbuild/protobuf";
import { Fault } from "../fault.js";
import { parseHttpVariables } from "../path-template/http-variables.js";
import { wholeValueTemplate } from "../path-template/template.js";
import { fieldNumbers, type HttpRule } from "./annotations.js";
import { resolveFieldPath, sendableField } from "./field-path.js";
import type { Key, Report } from "./rule.js";

/** The keys of a `google.api.http` option. Other tools read it too, so its faults only warn. */
export function implicitKeys(request: DescMessage, rule: HttpRule, report: Report): Key[] {
  const keys: Key[] = [];
  const seen = new Set<string>();
  for (const { url, path } of bindings(rule, [])) {
    const leaveOut = ({ cause, fix, excerpt }: Fault, offset: number): void => {
      const index = offset + (excerpt?.index ?? 0);
      const message = `google.api.http variable is left out of the header: ${cause}`;
      report("warning", path, new Fault(message, fix, { text: url, index }));
    };
    for (const variable of parseHttpVariables(url)) {
      if (variable instanceof Fault) {
        leaveOut(variable, 0);
        continue;
      }
      const name = variable.fieldPath;
      if (seen.has(name)) continue;
      seen.add(name);
      const field = resolveFieldPath(request, name, sendableField);
      if (field instanceof Fault) {
        leaveOut(field, variable.index + 1);
        continue;
      }
      const source = variable.text;
      const template = wholeValueTemplate(name);
      const expectsSlashes = source.includes("/");
      keys.push({ name, candidates: [{ field, template, source, expectsSlashes }] });
    }
  }
  return keys;
}

function* bindings(rule: HttpRule, path: number[]): Generator<{ url: string; path: number[] }> {
  const { pattern, additionalBindings = [] } = rule;
  if (pattern?.case !== undefined) {
    const url = pattern.case === "custom" ? pattern.value.path : pattern.value;
    // A newer http.proto may add a kind of pattern that is no URL.
    if (typeof url === "string") yield { url, path: [...path, fieldNumbers[pattern.case]] };
  }
  for (const [index, binding] of additionalBindings.entries()) {
    yield* bindings(binding, [...path, fieldNumbers.additionalBindings, index]);
  }
}
