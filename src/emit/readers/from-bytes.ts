import { type DescField, ScalarType } from "@bufbuild/protobuf";
import type { FragmentName } from "../fragments.gen.js";
import { numberList } from "../layout.js";
import { camelCase } from "../names.js";
import type { Scope } from "../scope.js";

/** The expression that reads a field from an encoded message. `number` is an expression too. */
export function fromBytes(bytes: string, number: string, field: DescField, scope: Scope): string {
  const call = (helper: FragmentName, ...type: string[]): string =>
    `${scope.use(helper)}(${[bytes, number, ...type, ...fieldRules(field, scope)].join(", ")})`;
  if (field.fieldKind === "message") {
    return call(field.delimitedEncoding ? "groupField" : "messageField");
  }
  if (field.scalar === ScalarType.STRING) return call("stringField");
  // templates/wire-scalars.ts has a constant for each other type that a rule can name.
  const type = ScalarType[field.scalar ?? ScalarType.INT32] as FragmentName;
  return call("scalarField", scope.use(type));
}

/** The name of the field's `FieldRules`, if it needs any. The members of a oneof share theirs. */
function fieldRules(field: DescField, scope: Scope): string[] {
  const members = field.oneof?.fields ?? [field];
  const numbersOf = (items: { number: number }[]): number[] => items.map(({ number }) => number);
  const closed = members.flatMap(({ number, enum: type }) =>
    type?.open === false ? numberList(`    ${number}`, numbersOf(type.values)) : [],
  );
  const properties = [
    ...(members.length > 1 ? numberList("  oneof", numbersOf(members)) : []),
    ...(closed.length > 0 ? ["  closed: {", ...closed, "  },"] : []),
  ];
  if (properties.length === 0) return [];
  const wanted = `${camelCase((field.oneof ?? field).name, "field")}Rules`;
  const rules = scope.share(wanted + properties.join(), wanted, (name) => [
    `const ${name}${scope.typed(scope.use("FieldRules"))} = {`,
    ...properties,
    "};",
  ]);
  return [rules];
}
