import { type DescEnum, type DescField, ScalarType } from "@bufbuild/protobuf";
import type { FieldPath, Parameter } from "../../rules/rule.js";
import type { Convention } from "./convention.js";
import { type Step, stepTo } from "./step.js";

/** How to get a field's value out of a request object. */
export interface Access {
  steps: Step[];
  /** The steps to the message that has the field. A wrapper may be held as the field's value. */
  parentSteps: Step[];
  /** Whether the field is a wrapper's `value`, which only some of the conventions hold bare. */
  mayBeBare: boolean;
  value: Value;
}

export type Value =
  | { kind: "string" | "float"; coerced: boolean }
  | { kind: "number" | "boolean" }
  | { kind: "int64"; held: ReturnType<Convention["int64"]>; signed: boolean }
  | { kind: "enum name"; enum: DescEnum };

export function accessOf({ parents, leaf }: FieldPath, conventions: Convention[]): Access {
  const parent = parents.at(-1);
  const parentSteps = parents.map((field) => stepTo(field, conventions));
  const unwrapping = parent ? conventions.filter(({ unwraps }) => unwraps(parent)) : [];
  const isBare = unwrapping.length === conventions.length;
  return {
    steps: isBare ? parentSteps : [...parentSteps, stepTo(leaf, conventions)],
    parentSteps,
    mayBeBare: !isBare && unwrapping.length > 0,
    value: valueIn(leaf, conventions),
  };
}

/** Whether a parameter leaves out `0` and `false`, which it cannot tell from an unset field. */
export function omitsZero({ field, sendDefault }: Parameter, conventions: Convention[]): boolean {
  const { leaf } = field;
  if (leaf.scalar === ScalarType.STRING || sendDefault) return false;
  return !conventions.some(({ tracksPresence }) => tracksPresence(leaf));
}

/** The widest form that any of the conventions gives a field's value. */
export function valueIn(field: DescField, conventions: Convention[]): Value {
  if (field.enum !== undefined && conventions.some(({ holdsEnumNames }) => holdsEnumNames)) {
    return { kind: "enum name", enum: field.enum };
  }
  const coerced = conventions.some(({ coerces }) => coerces);
  switch (field.scalar) {
    case ScalarType.STRING:
      return { kind: "string", coerced };
    case ScalarType.BOOL:
      return { kind: "boolean" };
    case ScalarType.FLOAT:
    case ScalarType.DOUBLE:
      return { kind: "float", coerced };
    case ScalarType.INT64:
    case ScalarType.SINT64:
    case ScalarType.SFIXED64:
      return { kind: "int64", held: int64In(field, conventions), signed: true };
    case ScalarType.UINT64:
    case ScalarType.FIXED64:
      return { kind: "int64", held: int64In(field, conventions), signed: false };
    default:
      return { kind: "number" };
  }
}

function int64In(field: DescField, conventions: Convention[]): ReturnType<Convention["int64"]> {
  const forms = new Set(conventions.map(({ int64 }) => int64(field)));
  const [only = "Int64"] = forms;
  if (forms.size === 1) return only;
  return forms.has("Long") ? "Long" : "Int64";
}
