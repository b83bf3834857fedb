import { covers } from "./path-template/covers.js";
import type { Key, Parameter } from "./rule.js";

/** Groups parameters by key. The last match wins, but the RPC's own come before built-in ones. */
export function keysOf(own: Parameter[], builtin: Parameter[]): Key[] {
  const byName = new Map<string, Parameter[]>();
  for (const { template } of [...own, ...builtin]) byName.set(template.key, []);
  for (const parameter of [...builtin, ...own].reverse()) {
    const kept = byName.get(parameter.template.key) ?? [];
    if (!kept.some((winner) => alwaysBeats(winner, parameter))) kept.push(parameter);
  }
  return Array.from(byName, ([name, candidates]) => ({ name, candidates }));
}

/** Whether `winner` gives the key a value whenever `other` does. */
export function alwaysBeats(winner: Parameter, other: Parameter): boolean {
  if (winner.template.key !== other.template.key) return false;
  if (winner.sendDefault) {
    return winner.field.parents.every((parent, depth) => parent === other.field.parents[depth]);
  }
  if (other.sendDefault || winner.field.text !== other.field.text) return false;
  return covers(winner.template, other.template);
}
