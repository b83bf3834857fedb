import { quote } from "../support/escape.js";
import { inlineType, type Type, type TypeText, typeMember, typeText } from "./layout.js";
import type { Access, Value } from "./messages/access.js";
import { distinct, hasOneForm, onlyUnion, type Step, type Union } from "./messages/step.js";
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

/** TypeScript gives up on generic types that are nested much more deeply (error TS2589). */
const maxTypedDepth = 8;

/** The type of a request as far as it is read: on one line, and stacked as a parameter. */
export function requestType(accesses: Access[], scope: Scope): TypeText {
  if (accesses.length === 0) return { inline: "object", stacked: "object" };
  const { members, fields } = partsAt(0, accesses, scope);
  if (fields.length > 0) return typeText(messageType(members, fields, scope));
  const lines = members.map(({ name, types }) => typeMember(propertyKey(name), types));
  return {
    inline: messageWith(members, scope),
    stacked: ["MessageWith<{", ...lines, "  }>"].join("\n"),
  };
}

/** A field that has one form is a member of an object type. Any other has a type of its own. */
function partsAt(
  depth: number,
  accesses: Access[],
  scope: Scope,
): { members: Member[]; fields: Type[] } {
  const nameOf = (step: Step): string => onlyUnion(step)?.property ?? step.properties.join();
  const simple = branches(depth, accesses, (step) => (hasOneForm(step) ? nameOf(step) : undefined));
  const others = branches(depth, accesses, (step) => (hasOneForm(step) ? undefined : step.field));
  return {
    members: simple.map((branch) => {
      const union = onlyUnion(branch.step);
      const types = union
        ? caseTypes(depth, branch, union, scope)
        : typesBelow(depth, branch, scope).map(inlineType);
      return { name: nameOf(branch.step), types: [...types, ...inheritedType(branch, scope)] };
    }),
    fields: others.map((branch) => fieldType(depth, branch, scope)),
  };
}

function messageType(members: Member[], fields: Type[], scope: Scope): Type {
  const parts = members.length > 0 ? [messageWith(members, scope), ...fields] : fields;
  return { operator: "&", parts };
}

function messageWith(members: Member[], scope: Scope): string {
  const texts = members.map(({ name, types }) => `${propertyKey(name)}: ${types.join(" | ")}`);
  return `${scope.use("MessageWith")}<{ ${texts.join("; ")} }>`;
}

/** It names the type of the value once, or a path's type would double with each step. */
function fieldType(depth: number, branch: Branch, scope: Scope): Type {
  const { properties, unions, methods, inherited } = branch.step;
  const anyOf = (names: string[]): Type =>
    names.length > 0 ? { operator: "|", parts: distinct(names).map(quote) } : "never";
  const cases = unions.map((union) => union.case);
  const names = anyOf([...properties, ...cases]);
  const below =
    depth < maxTypedDepth ? typesBelow(depth, branch, scope) : [scope.use("FieldValue")];
  const value: Type = { operator: "|", parts: [...below, ...inheritedType(branch, scope)] };
  const getters = inherited === "method" ? [] : methods.map(({ name }) => quote(name));
  if (unions.length === 0)
    return { generic: scope.use("Field"), parts: [names, value, ...getters] };
  const oneof = anyOf(unions.map(({ property }) => property));
  const others = anyOf(unions.flatMap(({ otherCases }) => otherCases));
  return { generic: scope.use("OneofField"), parts: [oneof, others, names, value, ...getters] };
}

/** TypeScript checks an inherited method against the type when an object lacks the field. */
function inheritedType({ step }: Branch, scope: Scope): string[] {
  return step.inherited === "method" ? [scope.use("Inherited")] : [];
}

function caseTypes(depth: number, { accesses }: Branch, first: Union, scope: Scope): string[] {
  const { discriminator } = first;
  const unread = new Set(first.otherCases);
  const types = branches(depth, accesses, (step) => step.field).flatMap((branch) => {
    const union = onlyUnion(branch.step);
    if (union === undefined) return [];
    unread.delete(union.case);
    const tag = { name: discriminator, types: [quote(union.case)] };
    const types = typesBelow(depth, branch, scope).map(inlineType);
    return [messageWith([tag, { name: union.value, types }], scope)];
  });
  // The other cases are listed, or a case that is read could pass as one with a wrong value.
  const others = unread.size > 0 ? Array.from(unread, quote) : ["undefined"];
  return [...types, messageWith([{ name: discriminator, types: others }], scope)];
}

function typesBelow(depth: number, { accesses }: Branch, scope: Scope): Type[] {
  const [{ steps, mayBeBare, value }] = accesses;
  if (steps.length === depth + 1) return valueTypes(value, scope);
  const { members, fields } = partsAt(depth + 1, accesses, scope);
  const bare = mayBeBare && steps.length === depth + 2 ? valueTypes(value, scope) : [];
  return [...bare, messageType(members, fields, scope)];
}

function valueTypes(value: Value, scope: Scope): string[] {
  if (value.kind === "enum name") return ["number", "string"];
  if (value.kind === "float") return value.coerced ? ["number", "string"] : ["number"];
  if (value.kind !== "int64") return [value.kind];
  if (value.held === "Long") return [scope.use("Int64"), scope.use("LongBits")];
  return [value.held === "Int64" ? scope.use("Int64") : value.held];
}

/** Groups the accesses by what `keyOf` gives for their step, and leaves out those without a key. */
function branches(depth: number, accesses: Access[], keyOf: (step: Step) => unknown): Branch[] {
  const byKey = new Map<unknown, Branch>();
  for (const access of accesses) {
    const step = access.steps[depth];
    const key = step && keyOf(step);
    if (step === undefined || key === undefined) continue;
    const branch = byKey.get(key);
    if (branch === undefined) byKey.set(key, { step, accesses: [access] });
    else branch.accesses.push(access);
  }
  return [...byKey.values()];
}
