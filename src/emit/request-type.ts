import type { Access, Step, Value } from "../messages/access.js";
import { quote } from "../text.js";
import type { Scope } from "./scope.js";
import { propertyKey } from "./syntax.js";

/** The type of a request as far as it is read: one `name: type` per top-level property. */
export function requestMembers(accesses: Access[], scope: Scope): string[] {
  return membersAt(0, accesses, scope);
}

export function messageType(members: string[], scope: Scope): string {
  return `${scope.use("MessageWith")}<{ ${members.join("; ")} }>`;
}

interface Branch {
  step: Step;
  accesses: [Access, ...Access[]];
}

function membersAt(depth: number, accesses: Access[], scope: Scope): string[] {
  return branches(depth, accesses, (step) => step.property).map((branch) => {
    const { property, union, inherited } = branch.step;
    const type = union ? unionType(depth, branch, union, scope) : typeBelow(depth, branch, scope);
    return memberType(property, type, inherited === "method", scope);
  });
}

function memberType(name: string, type: string, isMethodName: boolean, scope: Scope): string {
  // TypeScript checks the inherited method against the type when an object lacks the field.
  return `${propertyKey(name)}: ${type}${isMethodName ? ` | ${scope.use("Inherited")}` : ""}`;
}

function unionType(
  depth: number,
  { accesses }: Branch,
  { discriminator, allCases }: NonNullable<Step["union"]>,
  scope: Scope,
): string {
  const unread = new Set(allCases);
  const types = branches(depth, accesses, (step) => step.union?.case).flatMap((branch) => {
    const { union } = branch.step;
    if (union === undefined) return [];
    unread.delete(union.case);
    const value = `${propertyKey(union.value)}: ${typeBelow(depth, branch, scope)}`;
    return [messageType([`${discriminator}: ${quote(union.case)}`, value], scope)];
  });
  // The other cases are listed, or a case that is read could pass as one with a wrong value.
  const others = Array.from(unread, quote).join(" | ") || "undefined";
  return [...types, messageType([`${discriminator}: ${others}`], scope)].join(" | ");
}

function typeBelow(depth: number, { accesses }: Branch, scope: Scope): string {
  const [{ steps, value }] = accesses;
  if (steps.length === depth + 1) return valueType(value, scope);
  return messageType(membersAt(depth + 1, accesses, scope), scope);
}

function valueType(value: Value, scope: Scope): string {
  if (value.kind === "enum name") return "number | string";
  if (value.kind !== "int64") return value.kind;
  if (value.held === "Long") return `${scope.use("Int64")} | ${scope.use("LongBits")}`;
  return value.held === "Int64" ? scope.use("Int64") : value.held;
}

function branches(depth: number, accesses: Access[], nameOf: (step: Step) => unknown): Branch[] {
  const byName = new Map<unknown, Branch>();
  for (const access of accesses) {
    const step = access.steps[depth];
    if (step === undefined) continue;
    const branch = byName.get(nameOf(step));
    if (branch === undefined) byName.set(nameOf(step), { step, accesses: [access] });
    else branch.accesses.push(access);
  }
  return [...byName.values()];
}
