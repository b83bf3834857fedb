import { type DescEnum, type DescField, ScalarType } from "@bufbuild/protobuf";
import type { FieldPath, Parameter } from "../../rules/rule.js";
import type { MessageLibrary } from "./libraries.js";

/** How to get a field's value out of one library's request object. */
export interface Access {
  steps: Step[];
  /** The steps to the message that has the field. A wrapper may be held as the field's value. */
  parentSteps: Step[];
  value: Value;
}

/** Reads one property, and then one case of it if it is a tagged union. */
export interface Step {
  property: string;
  /** What the prototype holds under that name, which must not pass for a value. */
  inherited: "default" | "method" | undefined;
  union: { discriminator: string; case: string; value: string; allCases: string[] } | undefined;
}

export type Value =
  | { kind: "string" | "number" | "boolean" }
  | { kind: "float"; coerced: boolean }
  | { kind: "int64"; held: ReturnType<MessageLibrary["int64"]>; signed: boolean }
  | { kind: "enum name"; enum: DescEnum };

// Listed, since the output must not depend on the engine that runs the plugin.
const inheritedMethods = new Set([
  "constructor",
  "hasOwnProperty",
  "isPrototypeOf",
  "propertyIsEnumerable",
  "toJSON",
  "toLocaleString",
  "toString",
  "valueOf",
  "__defineGetter__",
  "__defineSetter__",
  "__lookupGetter__",
  "__lookupSetter__",
  "__proto__",
]);

export function accessOf({ parents, leaf }: FieldPath, library: MessageLibrary): Access {
  const parent = parents.at(-1);
  const parentSteps = parents.map((field) => stepTo(field, library));
  const isUnwrapped = parent !== undefined && library.unwraps(parent);
  return {
    steps: isUnwrapped ? parentSteps : [...parentSteps, stepTo(leaf, library)],
    parentSteps,
    value: valueIn(leaf, library),
  };
}

/** Whether a parameter leaves out `0` and `false`, which it cannot tell from an unset field. */
export function omitsZero({ field, sendDefault }: Parameter, library: MessageLibrary): boolean {
  const { leaf } = field;
  return leaf.scalar !== ScalarType.STRING && !sendDefault && !library.tracksPresence(leaf);
}

function stepTo(field: DescField, library: MessageLibrary): Step {
  let property = library.property(field);
  let union: Step["union"];
  if (field.oneof !== undefined && library.union !== undefined) {
    const { discriminator, value = property } = library.union;
    const allCases = field.oneof.fields.map(library.property);
    union = { discriminator, case: property, value, allCases };
    property = library.union.property(field.oneof);
  }
  if (inheritedMethods.has(property)) return { property, inherited: "method", union };
  const inherits = library.inheritsDefault(field) && defaultWouldBeSent(field);
  return { property, inherited: inherits ? "default" : undefined, union };
}

function defaultWouldBeSent(field: DescField): boolean {
  if (field.message !== undefined) return false;
  return field.scalar !== ScalarType.STRING || field.proto.defaultValue !== "";
}

export function valueIn(field: DescField, library: MessageLibrary): Value {
  if (field.enum !== undefined && library.holdsEnumNames) {
    return { kind: "enum name", enum: field.enum };
  }
  switch (field.scalar) {
    case ScalarType.STRING:
      return { kind: "string" };
    case ScalarType.BOOL:
      return { kind: "boolean" };
    case ScalarType.FLOAT:
    case ScalarType.DOUBLE:
      return { kind: "float", coerced: library.coerces };
    case ScalarType.INT64:
    case ScalarType.SINT64:
    case ScalarType.SFIXED64:
      return { kind: "int64", held: library.int64(field), signed: true };
    case ScalarType.UINT64:
    case ScalarType.FIXED64:
      return { kind: "int64", held: library.int64(field), signed: false };
    default:
      return { kind: "number" };
  }
}
