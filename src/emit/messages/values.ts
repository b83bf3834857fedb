import { type DescEnum, type DescField, ScalarType } from "@bufbuild/protobuf";
import { isFloat } from "../../rules/field-path.js";
import type { Parameter } from "../../rules/rule.js";
import { quote } from "../../support/escape.js";
import { pascalCase } from "../names.js";
import type { Scope } from "../scope.js";
import { docComment } from "../syntax.js";
import type { Convention } from "./convention.js";
import { hasPresence } from "./conventions.js";

// Libraries hold a scalar in several types. A header is made from one of them, its sent type.

const signed64 = [ScalarType.INT64, ScalarType.SINT64, ScalarType.SFIXED64];
const unsigned64 = [ScalarType.UINT64, ScalarType.FIXED64];

export function sentType({ scalar }: DescField): "string" | "boolean" | "bigint" | "number" {
  if (scalar === ScalarType.STRING) return "string";
  if (scalar === ScalarType.BOOL) return "boolean";
  return [...signed64, ...unsigned64].some((type) => type === scalar) ? "bigint" : "number";
}

/** The types in which an object may hold a scalar. */
export function heldTypes(field: DescField, conventions: Convention[], scope: Scope): string[] {
  const mayBeText = conventions.some(({ holdsEnumNames, coerces }) =>
    field.enum ? holdsEnumNames : coerces && isFloat(field),
  );
  if (mayBeText) return ["number", "string"];
  if (sentType(field) !== "bigint") return [sentType(field)];
  const held = int64In(field, conventions);
  if (held === "Long") return [scope.use("Int64"), scope.use("LongBits")];
  return [held === "Int64" ? scope.use("Int64") : held];
}

/** An expression that turns what an object holds into the sent type, if it needs turning. */
export function converted(
  held: string,
  field: DescField,
  conventions: Convention[],
  scope: Scope,
): string {
  if (field.enum && conventions.some(({ holdsEnumNames }) => holdsEnumNames)) {
    return `${enumConverter(field.enum, scope)}(${held})`;
  }
  if (sentType(field) === "string" && conventions.some(({ coerces }) => coerces)) {
    return `${scope.use("textOf")}(${held})`;
  }
  if (sentType(field) !== "bigint") return held;
  if (int64In(field, conventions) !== "Long") return `${scope.use("toBigInt")}(${held})`;
  const isSigned = signed64.some((type) => type === field.scalar);
  return `${scope.use("longToBigInt")}(${held}, ${quote(isSigned ? "signed" : "unsigned")})`;
}

/** Whether a parameter leaves out `0` and `false`, which it cannot tell from an unset field. */
export function omitsZero({ field, sendDefault }: Parameter, conventions: Convention[]): boolean {
  const { leaf } = field;
  if (leaf.scalar === ScalarType.STRING || sendDefault) return false;
  if (conventions.length === 0) return !hasPresence(leaf);
  return !conventions.some(({ tracksPresence }) => tracksPresence(leaf));
}

/** The widest type that any of the conventions gives a 64-bit integer. */
function int64In(field: DescField, conventions: Convention[]): ReturnType<Convention["int64"]> {
  const types = new Set(conventions.map(({ int64 }) => int64(field)));
  const [only = "Int64"] = types;
  if (types.size === 1) return only;
  return types.has("Long") ? "Long" : "Int64";
}

function enumConverter(desc: DescEnum, scope: Scope): string {
  return scope.share(desc, `numberOf${pascalCase(desc.name)}`, (name) => [
    docComment(`The number of a \`${desc.typeName}\`, which a message may hold by name.`),
    `function ${name}(value${scope.typed("number | string | null | undefined")})${scope.typed("number | undefined")} {`,
    ...desc.values.map(({ name, number }) => `  if (value === ${quote(name)}) return ${number};`),
    '  return typeof value === "number" ? value : undefined;',
    "}",
  ]);
}
