import type { DescField, DescOneof } from "@bufbuild/protobuf";
import {
  FeatureSet_FieldPresence,
  FieldDescriptorProto_Label,
  FieldDescriptorProto_Type,
  isWrapperDesc,
} from "@bufbuild/protobuf/wkt";
import { lowerFirst, upperFirst } from "../../support/casing.js";

/** How a message library holds fields in its objects. */
export interface MessageLibrary {
  /** Whether requests are read as bytes, by field number. */
  isEncoded?: boolean;
  /** The field's property, or its case name when it is in a tagged union. */
  property(field: DescField): string;
  /** Absent when the members of a oneof are plain properties. */
  union?: {
    property(oneof: DescOneof): string;
    discriminator: string;
    /** The property that holds the value. The default is the name of the case. */
    value?: string;
  };
  /** Whether an unset field reads as its default, from the prototype. */
  inheritsDefault(field: DescField): boolean;
  /** Whether a set `0` or `false` differs from an unset field. */
  tracksPresence(field: DescField): boolean;
  /** Whether a wrapper such as `google.protobuf.StringValue` is held as its bare value. */
  unwraps(field: DescField): boolean;
  /** `Int64` is a number, bigint or string; `Long` is any of those or a Long. */
  int64(field: DescField): "bigint" | "string" | "Int64" | "Long";
  /** Whether an enum field may hold the name of a value. */
  holdsEnumNames: boolean;
  /** Whether it converts a value of another type as it encodes a field. */
  coerces: boolean;
}

/** The values of `messages=`. The first is the default. */
export const libraries = {
  "protobuf-es": () => protobufEs,
  "ts-proto": tsProto,
  "protobuf-ts": () => protobufTs,
  protobufjs,
  binary: () => binary,
} satisfies Record<string, (keepCase: boolean, oneof: OneofStyle) => MessageLibrary>;

export type LibraryName = keyof typeof libraries;

const protobufEs: MessageLibrary = {
  property: (field) => field.localName,
  union: { property: (oneof) => oneof.localName, discriminator: "case", value: "value" },
  inheritsDefault: (field) => hasPresence(field) && !isOneofOrProto3Optional(field),
  tracksPresence: hasPresence,
  unwraps: (field) => !field.oneof && field.message !== undefined && isWrapperDesc(field.message),
  int64: (field) => (field.fieldKind === "scalar" && field.longAsString ? "string" : "bigint"),
  holdsEnumNames: false,
  coerces: false,
};

/** An encoded request gives the header that it would give after protobuf-es had decoded it. */
const binary: MessageLibrary = { ...protobufEs, isEncoded: true };

export const oneofStyles = ["properties", "unions", "unions-value"] as const;

export type OneofStyle = (typeof oneofStyles)[number];

function tsProto(keepCase: boolean, oneof: OneofStyle): MessageLibrary {
  const property = ({ name }: { name: string }): string => (keepCase ? name : tsProtoName(name));
  const union = { property, discriminator: "$case" };
  return {
    property,
    ...(oneof === "unions" && { union }),
    ...(oneof === "unions-value" && { union: { ...union, value: "value" } }),
    inheritsDefault: () => false,
    tracksPresence: tsProtoTracksPresence,
    unwraps: (field) => field.message !== undefined && isWrapperDesc(field.message),
    int64: () => "Long",
    holdsEnumNames: true,
    coerces: false,
  };
}

function tsProtoName(name: string): string {
  if (!name.includes("_")) return name;
  const words = (/[a-z]/.test(name) ? name : name.toLowerCase()).split("_");
  return words.map((word, index) => (index === 0 ? word : upperFirst(word))).join("");
}

/**
 * In proto2 and editions, ts-proto fills an unset field with its default. Where that is zero, a
 * zero means unset, and ts-proto leaves it off the wire too.
 */
function tsProtoTracksPresence(field: DescField): boolean {
  if (isOneofOrProto3Optional(field)) return true;
  if (field.proto.label === FieldDescriptorProto_Label.REQUIRED) return true;
  if (field.fieldKind !== "scalar" && field.fieldKind !== "enum") return false;
  return hasPresence(field) && Boolean(Number(field.getDefaultValue() ?? firstEnumNumber(field)));
}

function firstEnumNumber(field: DescField): number {
  return field.enum?.values[0]?.number ?? 0;
}

const protobufTs: MessageLibrary = {
  property: protobufTsName,
  union: { property: protobufTsName, discriminator: "oneofKind" },
  inheritsDefault: () => false,
  tracksPresence: hasPresence,
  unwraps: () => false,
  int64: () => "Int64",
  holdsEnumNames: false,
  coerces: false,
};

function protobufTsName({ name }: { name: string }): string {
  const camelCase = lowerFirst(name)
    .replace(/(?<=[_\d])[a-z]/g, (letter) => letter.toUpperCase())
    .replaceAll("_", "");
  return camelCase === "toString" || camelCase === "oneofKind" ? `${camelCase}$` : camelCase;
}

/** Also `@grpc/proto-loader` and google-gax, which are built on it. */
function protobufjs(keepCase: boolean): MessageLibrary {
  return {
    property: (field) => groupName(field) ?? (keepCase ? field.name : protobufjsName(field.name)),
    inheritsDefault: hasPresence,
    tracksPresence: hasPresence,
    unwraps: () => false,
    int64: () => "Long",
    holdsEnumNames: true,
    coerces: true,
  };
}

function protobufjsName(name: string): string {
  return name.replace(/(?!^)_([a-z])/g, (_, letter) => letter.toUpperCase());
}

/** protobufjs names a group's field after its type, where protoc puts it all in lower case. */
function groupName(field: DescField): string | undefined {
  const isGroup = field.proto.type === FieldDescriptorProto_Type.GROUP;
  return isGroup && field.message ? lowerFirst(field.message.name) : undefined;
}

/** Whether the schema gives the field presence. */
function hasPresence(field: DescField): boolean {
  return field.presence !== FeatureSet_FieldPresence.IMPLICIT;
}

/** Presence by `optional` in proto3 or by a oneof, where libraries use `undefined` for unset. */
function isOneofOrProto3Optional(field: DescField): boolean {
  return field.oneof !== undefined || field.proto.proto3Optional;
}
