import { quote } from "../support/escape.js";
import { type TypeText, typeMember } from "./layout.js";
import type { Access, Step, Value } from "./messages/access.js";
import type { Scope } from "./scope.js";
import { propertyKey } from "./syntax.js";

/** A property, and the alternatives of its type. */
interface Member {
  name: string;
  types: string[];
}

/** The accesses that share a step. */
interface Branch {
  step: Step;
  accesses: [Access, ...Access[]];
}

/**
 * The type of a request as far as it is read: on one line, and stacked as a parameter. Only the
 * top level is stacked, since indenting every level would grow by the square of a path's depth.
 */
export function requestType(accesses: Access[], scope: Scope): TypeText {
  if (accesses.length === 0) return { inline: "object", stacked: "object" };
  const members = membersAt(0, accesses, scope);
  const lines = members.map(({ name, types }) => typeMember(propertyKey(name), types));
  return {
    inline: messageType(members, scope),
    stacked: ["MessageWith<{", ...lines, "  }>"].join("\n"),
  };
}

function inline({ name, types }: Member): string {
  return `${propertyKey(name)}: ${types.join(" | ")}`;
}

function messageType(members: Member[], scope: Scope): string {
  return `${scope.use("MessageWith")}<{ ${members.map(inline).join("; ")} }>`;
}

function membersAt(depth: number, accesses: Access[], scope: Scope): Member[] {
  return branches(depth, accesses, (step) => step.property).map((branch) => {
    const { property, union, inherited } = branch.step;
    const types = union ? caseTypes(depth, branch, union, scope) : typesBelow(depth, branch, scope);
    // TypeScript checks the inherited method against the type when an object lacks the field.
    if (inherited === "method") types.push(scope.use("Inherited"));
    return { name: property, types };
  });
}

function caseTypes(
  depth: number,
  { accesses }: Branch,
  { discriminator, allCases }: NonNullable<Step["union"]>,
  scope: Scope,
): string[] {
  const unread = new Set(allCases);
  const types = branches(depth, accesses, (step) => step.union?.case).flatMap((branch) => {
    const { union } = branch.step;
    if (union === undefined) return [];
    unread.delete(union.case);
    const tag = { name: discriminator, types: [quote(union.case)] };
    const value = { name: union.value, types: typesBelow(depth, branch, scope) };
    return [messageType([tag, value], scope)];
  });
  // The other cases are listed, or a case that is read could pass as one with a wrong value.
  const others = unread.size > 0 ? Array.from(unread, quote) : ["undefined"];
  return [...types, messageType([{ name: discriminator, types: others }], scope)];
}

function typesBelow(depth: number, { accesses }: Branch, scope: Scope): string[] {
  const [{ steps, value }] = accesses;
  if (steps.length === depth + 1) return valueTypes(value, scope);
  return [messageType(membersAt(depth + 1, accesses, scope), scope)];
}

function valueTypes(value: Value, scope: Scope): string[] {
  if (value.kind === "enum name") return ["number", "string"];
  if (value.kind === "float") return value.coerced ? ["number", "string"] : ["number"];
  if (value.kind !== "int64") return [value.kind];
  if (value.held === "Long") return [scope.use("Int64"), scope.use("LongBits")];
  return [value.held === "Int64" ? scope.use("Int64") : value.held];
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
