import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { distance } from "fastest-levenshtein";
import { Fault } from "../fault.js";
import type { FieldPath } from "./rule.js";

const maxDepth = 64;

/** The fields that an option can send. */
export interface LeafKind {
  accepts(field: DescField): boolean;
  description: string;
}

export const stringField: LeafKind = {
  accepts: (field) => field.scalar === ScalarType.STRING,
  description: "a string",
};

const unsendableScalars = [ScalarType.BYTES, ScalarType.FLOAT, ScalarType.DOUBLE];

export const sendableField: LeafKind = {
  accepts: (field) =>
    field.fieldKind === "enum" ||
    (field.fieldKind === "scalar" && !unsendableScalars.includes(field.scalar)),
  description: "a string, integer, bool or enum",
};

/** Follows a dotted path from the request message. */
export function resolveFieldPath(
  request: DescMessage,
  text: string,
  kind: LeafKind,
): FieldPath | Fault {
  const names = text.split(".", maxDepth + 1);
  const parents: DescField[] = [];
  const prefix = (depth: number): string =>
    names
      .slice(0, depth)
      .map((name) => `${name}.`)
      .join("");
  const fault = (cause: string, fix: string, depth = parents.length): Fault =>
    new Fault(cause, fix, { text, index: prefix(depth).length });
  const suggestion = (message: DescMessage, depth: number): string => {
    const field = nearestField(message.fields.filter(isUsable), names[depth] ?? "");
    return field === undefined
      ? `Name a singular field that is ${kind.description}.`
      : `Write "${prefix(depth)}${field.name}", or another singular field that is ${kind.description}.`;
  };
  const isUsable = (field: DescField): boolean => isSingular(field) && kind.accepts(field);

  if (names.length > maxDepth) {
    return fault(
      `field path is over the limit of ${maxDepth} fields`,
      "Use a field nearer to the top of the request.",
      maxDepth,
    );
  }
  if (text === "") return fault("no field is named", suggestion(request, 0));
  for (let message = request; ; ) {
    const depth = parents.length;
    const name = names[depth] ?? "";
    const isLast = depth === names.length - 1;
    const field = message.fields.find((field) => field.name === name);
    if (field === undefined) {
      const nearest = nearestField(message.fields, name);
      return fault(
        `${message.typeName} has no field "${name}"`,
        nearest === undefined
          ? "Add the field to that message."
          : `Did you mean "${prefix(depth)}${[nearest.name, ...names.slice(depth + 1)].join(".")}"?`,
      );
    }
    if (!isSingular(field)) {
      const what = field.fieldKind === "map" ? "a map" : "repeated";
      return fault(`field "${name}" is ${what}`, suggestion(message, depth));
    }
    if (isLast) {
      if (kind.accepts(field)) return { parents, leaf: field };
      return fault(
        `field "${name}" is ${describeType(field)}, not ${kind.description}`,
        field.message ? suggestion(field.message, depth + 1) : suggestion(message, depth),
      );
    }
    if (field.message === undefined) {
      return fault(
        `field "${name}" is ${describeType(field)}, not a message`,
        suggestion(message, depth),
      );
    }
    parents.push(field);
    message = field.message;
  }
}

function isSingular(field: DescField): boolean {
  return field.fieldKind !== "list" && field.fieldKind !== "map";
}

function describeType(field: DescField): string {
  if (field.scalar !== undefined) return `of type ${ScalarType[field.scalar].toLowerCase()}`;
  return field.enum === undefined ? "a message" : "an enum";
}

function nearestField(fields: DescField[], name: string): DescField | undefined {
  // The usual slip is the JSON name, so case and underscores count for nothing.
  const fold = (text: string): string => text.toLowerCase().replaceAll("_", "");
  const wanted = fold(name);
  const distances = fields.map((field) => distance(wanted, fold(field.name)));
  return fields[distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity))];
}
