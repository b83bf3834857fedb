import { quote } from "../support/escape.js";
import { accessOf } from "./messages/access.js";
import type { Convention } from "./messages/convention.js";
import { type ClassMember, distinct, onlyUnion, type Step, type Union } from "./messages/step.js";
import type { Locals, RequestReader } from "./request-reader.js";
import { requestType } from "./request-type.js";
import type { Scope } from "./scope.js";
import { member } from "./syntax.js";

/** Reads a field of an object in each way that one of the conventions holds it. */
export function objectReader(conventions: Convention[], scope: Scope): RequestReader {
  return {
    type: (parameters) =>
      requestType(
        parameters.map(({ field }) => accessOf(field, conventions)),
        scope,
      ),
    operand(parameter, locals) {
      const { steps, parentSteps, mayBeBare, value } = accessOf(parameter.field, conventions);
      const read = (path: Step[]): string =>
        path.reduce(
          (object, step, depth) => take(object, step, localName(path, depth), locals, scope),
          "request",
        );
      const needsParent = parameter.sendDefault && parentSteps.length > 0;
      const parent = needsParent ? read(parentSteps) : undefined;
      const held = mayBeBare ? `${scope.use("unwrap")}(${read(parentSteps)})` : read(steps);
      const isCoerced = value.kind === "string" && value.coerced;
      const field = isCoerced ? `${scope.use("textOf")}(${held})` : held;
      return { parameter, field, parent, value };
    },
  };
}

/** `table_name` for the last step of `table.name`. */
function localName(path: Step[], depth: number): string {
  const last = path.slice(Math.max(0, depth - 1), depth + 1);
  return last.map(({ field }) => field.name).join("_");
}

function take(object: string, step: Step, name: string, locals: Locals, scope: Scope): string {
  const union = onlyUnion(step);
  if (union !== undefined) {
    return takeCase(property(object, union.property, step, scope), union, locals);
  }
  return locals.firstOf(name, waysToRead(object, step, locals, scope));
}

function takeCase(holder: string, union: Union, locals: Locals): string {
  // TypeScript narrows a union only through names and dots.
  const oneof = /[([]/.test(holder) ? locals.bind(union.property, holder) : holder;
  const test = `${member(oneof, union.discriminator, true)} === ${quote(union.case)}`;
  const chosen = member(oneof.replaceAll("?.", "."), union.value, false);
  return locals.bind(union.case, `${test} ? ${chosen} : undefined`);
}

function waysToRead(object: string, step: Step, locals: Locals, scope: Scope): string[] {
  const { properties, unions, methods, accessors, inherited } = step;
  const ways = properties.map((name) => property(object, name, step, scope));
  if (unions.length > 0) {
    const holders = distinct(unions.map((union) => union.property));
    const reads = holders.map((name) => property(object, name, step, scope));
    const oneof = locals.firstOf(step.field.oneof?.name ?? "", reads);
    const cases = distinct(unions.map((union) => union.case)).map(quote);
    ways.push(`${scope.use("oneofMember")}(${[oneof, ...cases].join(", ")})`);
  }
  if (inherited === undefined) {
    // A helper that took the name as a string would be slower.
    const calls = methods.map(({ name }) => `${member(object, name, object !== "request")}?.()`);
    return [...ways, ...calls];
  }
  const argumentsFor = ({ name, has }: ClassMember): string =>
    [object, quote(name), ...(has === undefined ? [] : [quote(has)])].join(", ");
  return [
    ...ways,
    ...methods.map((method) => `${scope.use("byMethod")}(${argumentsFor(method)})`),
    ...accessors.map((accessor) => `${scope.use("byAccessor")}(${argumentsFor(accessor)})`),
  ];
}

function property(object: string, name: string, { inherited }: Step, scope: Scope): string {
  if (inherited) return `${scope.use("own")}(${object}, ${quote(name)})`;
  return member(object, name, object !== "request");
}
