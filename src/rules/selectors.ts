import type { DescFile, DescService } from "@bufbuild/protobuf";
import { type Diagnostic, Problem } from "../support/diagnostic.js";
import { isMisspelling, likelyMeant } from "../support/nearest.js";
import type { FileRules, SourceText } from "./declared.js";
import { rpcName } from "./rule.js";

/** A full name without its last part: the service of an RPC, or the package of a service. */
export function parentOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf(".")));
}

export function isWildcard(selector: string): boolean {
  return selector.endsWith("*");
}

/** Whether a selector is for RPCs of this service, whether or not it has them. */
export function isAbout(selector: string, service: string): boolean {
  if (isWildcard(selector)) return `${service}.`.startsWith(selector.slice(0, -1));
  return parentOf(selector) === service;
}

/** The selectors of one rule, which may have commas between them. */
export function splitSelectors({ text, place }: SourceText): SourceText[] {
  return text.split(",").map((part) => ({ text: part.trim(), place }));
}

/** Finds the selectors that name one of these services, but none of its RPCs. */
export function unknownRpcs({ routing, http }: FileRules, services: DescService[]): Diagnostic[] {
  const byName = new Map(services.map((service) => [service.typeName, service]));
  const selectors = [
    ...routing.filter(([{ text }]) => !isWildcard(text)),
    // Google's service configurations name the RPCs of other versions too.
    ...http.filter(([, rule]) => !rule.isInServiceConfiguration),
  ];
  return selectors.flatMap(([{ text, place }]) => {
    const service = parentOf(text);
    const method = text.slice(service.length + 1);
    const names = byName.get(service)?.methods.map(({ name }) => name);
    if (names === undefined || names.includes(method)) return [];
    const meant = likelyMeant(method, names);
    const problem = new Problem(
      `${service} has no RPC "${method}"`,
      meant === undefined
        ? "Name one of its RPCs, or remove the rule."
        : `Did you mean "${service}.${meant}"?`,
      { text, index: service.length + 1 },
    );
    return { severity: "error", place, problem };
  });
}

/** Finds the routing selectors that name no service, in a package that the run has all of. */
export function unknownServices(
  { routing }: FileRules,
  files: readonly DescFile[],
  allFiles: readonly DescFile[],
): Diagnostic[] {
  const packages = new Set(files.map(({ proto }) => proto.package));
  const services = allFiles.flatMap((file) => file.services);
  return routing.flatMap(([{ text, place }]) => {
    const service = parentOf(text);
    // A selector may also stop at its service.
    const scope = [parentOf(service), ...(isWildcard(text) ? [] : [service])].find((one) =>
      packages.has(one),
    );
    if (scope === undefined) return [];
    if (isWildcard(text) && mayBePackage(service, services)) return [];
    if (services.some(({ typeName }) => isAbout(text, typeName))) return [];
    const problem = new Problem(
      "the selector names no service of the run, so its rule has no effect",
      adviceOnSelector(text, services),
      { text, index: scope === "" ? 0 : scope.length + 1 },
    );
    return { severity: "error", place, problem };
  });
}

/** Whether a name just below a package of the run could be another package, and not a service. */
function mayBePackage(name: string, services: DescService[]): boolean {
  const scope = parentOf(name);
  // Every package is below the protos that have none.
  if (scope === "") return true;
  const last = name.slice(name.lastIndexOf(".") + 1);
  const isNear = ({ typeName, name }: DescService): boolean =>
    parentOf(typeName) === scope && isMisspelling(last, name);
  return !/^[A-Z]/.test(last) && !services.some(isNear);
}

export function adviceOnSelector(selector: string, services: DescService[]): string {
  const wildcards = services.map(({ typeName }) => `${typeName}.*`);
  const rpcs = services.flatMap(({ methods }) => methods.map(rpcName));
  const meant = wildcards.includes(`${selector}.*`)
    ? `${selector}.*`
    : likelyMeant(selector, isWildcard(selector) ? wildcards : rpcs);
  return meant === undefined ? "Remove the rule." : `Did you mean "${meant}"?`;
}
