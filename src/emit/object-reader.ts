import { quote } from "../support/escape.js";
import { accessOf, type Step } from "./messages/access.js";
import type { MessageLibrary } from "./messages/libraries.js";
import type { Locals, RequestReader } from "./request-reader.js";
import { requestType } from "./request-type.js";
import type { Scope } from "./scope.js";
import { member } from "./syntax.js";

/** Reads the properties of a message library's objects. */
export function objectReader(library: MessageLibrary, scope: Scope): RequestReader {
  return {
    type: (parameters) =>
      requestType(
        parameters.map(({ field }) => accessOf(field, library)),
        scope,
      ),
    operand(parameter, locals) {
      const { steps, parentSteps, value } = accessOf(parameter.field, library);
      const read = (path: Step[]): string =>
        path.reduce((object, step) => take(object, step, locals, scope), "request");
      const needsParent = parameter.sendDefault && parentSteps.length > 0;
      const parent = needsParent ? read(parentSteps) : undefined;
      const isCoerced = library.coerces && value.kind === "string";
      const field = isCoerced ? `${scope.use("textOf")}(${read(steps)})` : read(steps);
      return { parameter, field, parent, value };
    },
  };
}

function take(object: string, step: Step, locals: Locals, scope: Scope): string {
  const { property, inherited, union } = step;
  const value = inherited
    ? `${scope.use("own")}(${object}, ${quote(property)})`
    : member(object, property, object !== "request");
  if (union === undefined) return value;
  // TypeScript narrows a union only through names and dots.
  const oneof = /[([]/.test(value) ? locals.bind(property, value) : value;
  const test = `${member(oneof, union.discriminator, true)} === ${quote(union.case)}`;
  const chosen = member(oneof.replaceAll("?.", "."), union.value, false);
  return locals.bind(union.case, `${test} ? ${chosen} : undefined`);
}
