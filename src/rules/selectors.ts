import type { DescService } from "@bufbuild/protobuf";
import { type Diagnostic, Problem } from "../support/diagnostic.js";
import { likelyMeant } from "../support/nearest.js";
import type { FileRules } from "./declared.js";

export function splitSelector(selector: string): { service: string; method: string } {
  const dot = selector.lastIndexOf(".");
  return { service: selector.slice(0, dot), method: selector.slice(dot + 1) };
}

/** Selectors of other services pass, since buf runs the plugin once for each directory. */
export function checkSelectors({ routing }: FileRules, services: DescService[]): Diagnostic[] {
  const byName = new Map(services.map((service) => [service.typeName, service]));
  return routing.flatMap(([{ text, place }]) => {
    const { service, method } = splitSelector(text);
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
