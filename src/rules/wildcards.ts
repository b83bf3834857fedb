import type { DescMethod, DescService } from "@bufbuild/protobuf";
import { type Diagnostic, formatPlace, Problem } from "../support/diagnostic.js";
import { editDistance } from "../support/nearest.js";
import type { DeclaredParameter, DeclaredRouting, FileRules } from "./declared.js";
import type { DeadEnd } from "./field-path.js";
import { fieldProblem } from "./field-problems.js";
import { resolveParameter } from "./routing-parameters.js";
import { rpcName } from "./rule.js";
import { isAbout, isWildcard, parentOf } from "./selectors.js";

/** Of the wildcards that cover an RPC, the last one counts. */
export function wildcardFinder({
  routing,
}: FileRules): (rpc: string) => DeclaredRouting | undefined {
  const wildcards = routing.filter(([{ text }]) => isWildcard(text));
  return (rpc) => wildcards.findLast(([{ text }]) => isAbout(text, parentOf(rpc)))?.[1];
}

/** Finds the wildcards that never count, because a later one covers all that they do. */
export function coveredWildcards({ routing }: FileRules): Diagnostic[] {
  const wildcards = routing.filter(([{ text }]) => isWildcard(text));
  const lastIndexOf = new Map(wildcards.map(([{ text }], index) => [text, index]));
  return wildcards.flatMap(([{ text, place }, rule], index): Diagnostic[] => {
    // `a.b.*` is covered by `*`, by `a.*` and by itself.
    const covering = text.split(".").map((_, at, parts) => [...parts.slice(0, at), "*"].join("."));
    const last = Math.max(...covering.map((one) => lastIndexOf.get(one) ?? index));
    const [winner, winningRule] = wildcards[last] ?? [];
    if (winner === undefined || winningRule?.parameters === rule.parameters) return [];
    const problem = new Problem(
      `the rule never applies, since that for ${winner.text} at ${formatPlace(winner.place)} covers all of its RPCs`,
      winner.text === text
        ? "Keep this selector for only one of the two rules."
        : "Move it below that rule, since the last wildcard wins.",
    );
    return [{ severity: "warning", place, rpc: text, problem }];
  });
}

/**
 * Finds the parameters of wildcards that no RPC takes. A run knows all RPCs of its own services, but
 * those of a package only if it `hasAllServices`.
 */
export function untakenParameters(
  { routing }: FileRules,
  services: DescService[],
  hasAllServices: boolean,
): Diagnostic[] {
  const names = new Set(services.map(({ typeName }) => typeName));
  // The selectors that stand in one rule share its list of parameters.
  const selectorsOf = new Map<DeclaredParameter[], string[]>();
  for (const [{ text }, { parameters }] of routing) {
    const selectors = selectorsOf.get(parameters) ?? [];
    selectors.push(text);
    selectorsOf.set(parameters, selectors);
  }
  return [...selectorsOf].flatMap(([parameters, selectors]) => {
    const isKnown = hasAllServices || selectors.every((text) => names.has(parentOf(text)));
    if (!isKnown || !selectors.some(isWildcard)) return [];
    const methods = services
      .flatMap((service) => service.methods)
      .filter((method) => selectors.some((text) => selects(text, method)));
    return parameters.flatMap((parameter): Diagnostic[] => {
      const problem = untakenProblem(parameter, methods);
      const [place, rpc] = [parameter.field.place, selectors.join(", ")];
      return problem ? [{ severity: "warning", place, rpc, problem }] : [];
    });
  });
}

function selects(selector: string, method: DescMethod): boolean {
  if (isWildcard(selector)) return isAbout(selector, method.parent.typeName);
  return selector === rpcName(method);
}

function untakenProblem(parameter: DeclaredParameter, methods: DescMethod[]): Problem | undefined {
  const { text } = parameter.field;
  const ends: DeadEnd[] = [];
  for (const { input } of methods) {
    const { field } = resolveParameter(input, "file", parameter);
    if (!("reason" in field)) return undefined;
    ends.push(field);
  }
  const [nearest] = ends
    .map((end) => ({ end, distance: distanceToField(end) }))
    .sort((a, b) => b.end.depth - a.end.depth || a.distance - b.distance);
  // A missing name is an error already.
  if (nearest === undefined || text === "") return undefined;
  const { cause, fix, excerpt } = fieldProblem(text, nearest.end);
  return new Problem(`none of these RPCs can send "${text}": ${cause}`, fix, excerpt);
}

/** How far the name at which a path ends is from the nearest field of its message. */
function distanceToField({ names, depth, message }: DeadEnd): number {
  const distances = message.fields.map(({ name }) => editDistance(names[depth] ?? "", name));
  return Math.min(Number.MAX_SAFE_INTEGER, ...distances);
}
