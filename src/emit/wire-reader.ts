import { type DescField, ScalarType } from "@bufbuild/protobuf";
import type { FragmentName } from "./fragments.gen.js";
import { valueIn } from "./messages/access.js";
import type { Convention } from "./messages/convention.js";
import type { RequestReader } from "./request-reader.js";
import type { Scope } from "./scope.js";

/** Reads an encoded request by field numbers. */
export function wireReader(conventions: Convention[], scope: Scope): RequestReader {
  return {
    type: () => ({ inline: scope.use("Encoded"), stacked: "Encoded" }),
    operand(parameter, locals) {
      const { parents, leaf } = parameter.field;
      const message = parents.reduce(
        (outer, field) => locals.bind(field.name, fieldOf(outer, field, scope)),
        locals.bind("message", `${scope.use("wireMessage")}(request)`),
      );
      const value = valueIn(leaf, conventions);
      return {
        parameter,
        field: locals.bind(leaf.name, fieldOf(message, leaf, scope)),
        parent: parameter.sendDefault && parents.length > 0 ? message : undefined,
        // A 64-bit integer is decoded to a bigint, which needs no conversion.
        value: value.kind === "int64" ? { kind: "number" } : value,
      };
    },
  };
}

function fieldOf(message: string, field: DescField, scope: Scope): string {
  const call = (helper: FragmentName, ...type: string[]): string =>
    `${scope.use(helper)}(${[message, field.number, ...type, ...fieldRules(field)].join(", ")})`;
  if (field.fieldKind === "message") {
    return call(field.delimitedEncoding ? "groupField" : "messageField");
  }
  // templates/wire-scalars.ts has a constant for each type that a rule can name.
  const type = ScalarType[field.scalar ?? ScalarType.INT32] as FragmentName;
  return call("scalarField", scope.use(type));
}

/** The argument of type `FieldRules`, if the field needs one. */
function fieldRules(field: DescField): string[] {
  const members = field.oneof?.fields ?? [field];
  const rivals = members.filter((other) => other !== field).map(({ number }) => number);
  const closed = members.flatMap(({ number, enum: type }) =>
    type?.open === false
      ? `${number}: [${type.values.map(({ number }) => number).join(", ")}]`
      : [],
  );
  const properties = [
    ...(rivals.length > 0 ? [`rivals: [${rivals.join(", ")}]`] : []),
    ...(closed.length > 0 ? [`closed: { ${closed.join(", ")} }`] : []),
  ];
  return properties.length > 0 ? [`{ ${properties.join(", ")} }`] : [];
}
