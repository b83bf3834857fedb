import type { DescField } from "@bufbuild/protobuf";
import { FieldDescriptorProto_Label, isWrapperDesc } from "@bufbuild/protobuf/wkt";
import { upperFirst } from "../../support/casing.js";
import type { MessageLibrary } from "./library.js";
import { hasPresence, isOneofOrProto3Optional } from "./presence.js";

export const oneofStyles = ["properties", "unions", "unions-value"] as const;

export type OneofStyle = (typeof oneofStyles)[number];

export function tsProto(keepCase: boolean, oneof: OneofStyle): MessageLibrary {
  const property = ({ name }: { name: string }): string => (keepCase ? name : camelCase(name));
  const union = { property, discriminator: "$case" };
  return {
    property,
    ...(oneof === "unions" && { union }),
    ...(oneof === "unions-value" && { union: { ...union, value: "value" } }),
    inheritsDefault: () => false,
    tracksPresence,
    unwraps: (field) => field.message !== undefined && isWrapperDesc(field.message),
    int64: () => "Long",
    holdsEnumNames: true,
    coerces: false,
  };
}

function camelCase(name: string): string {
  if (!name.includes("_")) return name;
  const words = (/[a-z]/.test(name) ? name : name.toLowerCase()).split("_");
  return words.map((word, index) => (index === 0 ? word : upperFirst(word))).join("");
}

/**
 * In proto2 and editions, ts-proto fills an unset field with its default. Where that is zero, a
 * zero means unset, and ts-proto leaves it off the wire too.
 */
function tracksPresence(field: DescField): boolean {
  if (isOneofOrProto3Optional(field)) return true;
  if (field.proto.label === FieldDescriptorProto_Label.REQUIRED) return true;
  if (field.fieldKind !== "scalar" && field.fieldKind !== "enum") return false;
  return hasPresence(field) && Boolean(Number(field.getDefaultValue() ?? firstEnumNumber(field)));
}

function firstEnumNumber(field: DescField): number {
  return field.enum?.values[0]?.number ?? 0;
}
