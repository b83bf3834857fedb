import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { FieldPath } from "./rule.js";

export const maxDepth = 64;

/** The fields that a parameter can send. */
export interface LeafKind {
  accepts(field: DescField): boolean;
  description: string;
}

export const stringField: LeafKind = {
  accepts: (field) => field.scalar === ScalarType.STRING,
  description: "a string",
};

export const urlField: LeafKind = {
  accepts: (field) => field.message === undefined && field.scalar !== ScalarType.BYTES,
  description: "a string, number, bool or enum",
};

export const wholeField: LeafKind = {
  accepts: (field) => urlField.accepts(field) && !isFloat(field),
  description: "a string, integer, bool or enum",
};

/** Why a path cannot be followed past `names[depth]`, which is looked for in `message`. */
export type DeadEnd = { names: string[]; depth: number; message: DescMessage; kind: LeafKind } & (
  | { reason: "too deep" | "no such field" }
  | { reason: "not singular" | "wrong type" | "not a message"; field: DescField }
);

/** Follows a dotted path from the request message. */
export function resolveFieldPath(
  request: DescMessage,
  text: string,
  kind: LeafKind,
): FieldPath | DeadEnd {
  const names = text.split(".", maxDepth + 1);
  if (names.length > maxDepth) {
    return { names, depth: maxDepth, message: request, kind, reason: "too deep" };
  }
  const parents: DescField[] = [];
  for (let message = request, depth = 0; ; depth++) {
    const here = { names, depth, message, kind };
    const field = message.fields.find(({ name }) => name === names[depth]);
    if (field === undefined) return { ...here, reason: "no such field" };
    if (!isSingular(field)) return { ...here, reason: "not singular", field };
    if (depth === names.length - 1) {
      if (kind.accepts(field)) return { text, parents, leaf: field };
      return { ...here, reason: "wrong type", field };
    }
    if (field.message === undefined) return { ...here, reason: "not a message", field };
    parents.push(field);
    message = field.message;
  }
}

export function isSingular(field: DescField): boolean {
  return field.fieldKind !== "list" && field.fieldKind !== "map";
}

export function isFloat({ scalar }: DescField): boolean {
  return scalar === ScalarType.FLOAT || scalar === ScalarType.DOUBLE;
}
