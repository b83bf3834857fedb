import type { DescField, DescOneof } from "@bufbuild/protobuf";
import {
  FeatureSet_FieldPresence,
  FieldDescriptorProto_Label,
  FieldDescriptorProto_Type,
  isWrapperDesc,
} from "@bufbuild/protobuf/wkt";
import { lowerFirst, upperFirst } from "../../support/casing.js";
import {
  type Convention,
  type MessageOptions,
  type Naming,
  type OneofStyle,
  oneofStyles,
  optionsAgainst,
  type Requests,
} from "./convention.js";

/** The forms that the options leave. */
export function requestsFor(options: MessageOptions): Requests {
  return {
    conventions: everyConvention().filter((one) => optionsAgainst(one, options).length === 0),
    // The stubs of the other libraries may encode a request before their transport sees it.
    mayBeBytes: options.library !== "protobuf-es" && options.library !== "protobuf-ts",
  };
}

function everyConvention(): Convention[] {
  const namedBy = (naming: Naming): Convention[] => [
    ...oneofStyles.flatMap((oneof) => tsProto(naming, oneof)),
    ...(naming === "json" ? [] : [protobufTs(naming)]),
    ...protobufjs(naming),
  ];
  return [
    protobufEs,
    protobufEs1,
    ...namedBy("camel"),
    ...namedBy("proto"),
    ...namedBy("json"),
    googleProtobuf,
    protocGenTs("proto"),
    protocGenTs("json"),
  ];
}

/** What most libraries do. */
const usual = {
  heldBy: "property",
  inheritsDefault: () => false,
  tracksPresence: hasPresence,
  unwraps: () => false,
  int64: () => "Int64",
  holdsEnumNames: false,
  coerces: false,
} satisfies Partial<Convention>;

const protobufEs: Convention = {
  ...usual,
  library: "protobuf-es",
  naming: "camel",
  name: (field) => field.localName,
  union: { property: (oneof) => oneof.localName, discriminator: "case", value: "value" },
  inheritsDefault: (field) => hasPresence(field) && !isOneofOrProto3Optional(field),
  unwraps: (field) => !field.oneof && isWrapper(field),
  int64: (field) => (field.fieldKind === "scalar" && field.longAsString ? "string" : "bigint"),
};

const protobufEs1Methods = new Set([
  "clone",
  "equals",
  "fromBinary",
  "fromJson",
  "fromJsonString",
  "getType",
  "toBinary",
  "toJson",
  "toJsonString",
  "toObject",
]);

const protobufEs1: Convention = {
  ...protobufEs,
  name: (field) => (field.oneof ? field.localName : protobufEs1Name(field)),
  reserves: (name) => protobufEs1Methods.has(name),
  union: { property: protobufEs1Name, discriminator: "case", value: "value" },
  inheritsDefault: () => false,
};

function protobufEs1Name({ localName }: DescField | DescOneof): string {
  return protobufEs1Methods.has(localName) ? `${localName}$` : localName;
}

function tsProto(naming: Naming, oneof: OneofStyle): Convention[] {
  const property = ({ name }: DescField | DescOneof): string =>
    naming === "proto" ? name : tsProtoName(name);
  const union = { property, discriminator: "$case" };
  const convention: Convention = {
    ...usual,
    library: "ts-proto",
    naming,
    oneof,
    name: naming === "json" ? (field) => field.jsonName : property,
    ...(oneof === "unions" && { union }),
    ...(oneof === "unions-value" && { union: { ...union, value: "value" } }),
    tracksPresence: tsProtoTracksPresence,
    unwraps: isWrapper,
    int64: () => "Long",
    holdsEnumNames: true,
  };
  // With `nestJs=true`, protobufjs encodes the messages, and takes a wrapper as `{ value }`.
  const forNestJs = { ...convention, unwraps: () => false };
  if (naming !== "json" || convention.union === undefined) return [convention, forNestJs];
  // `useJsonName` leaves the name of a oneof to `snakeToCamel`.
  const withProtoName = { ...convention.union, property: ({ name }: DescOneof) => name };
  return [convention, forNestJs, { ...convention, union: withProtoName }];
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

function protobufTs(naming: Naming): Convention {
  const property = ({ name }: DescField | DescOneof): string => {
    const local = naming === "proto" ? name : protobufTsName(name);
    return ["__proto__", "toString", "oneofKind"].includes(local) ? `${local}$` : local;
  };
  return {
    ...usual,
    library: "protobuf-ts",
    naming,
    name: property,
    union: { property, discriminator: "oneofKind" },
  };
}

function protobufTsName(name: string): string {
  return lowerFirst(name)
    .replace(/(?<=[_\d])[a-z]/g, (letter) => letter.toUpperCase())
    .replaceAll("_", "");
}

/** Also `@grpc/proto-loader` and google-gax, which are built on it, and `protoc-gen-pbjs`. */
function protobufjs(naming: Naming): Convention[] {
  const name = (field: DescField): string => {
    if (naming === "json") return field.jsonName;
    return groupName(field) ?? (naming === "proto" ? field.name : protobufjsName(field.name));
  };
  const convention: Convention = {
    ...usual,
    library: "protobufjs",
    naming,
    name,
    inheritsDefault: hasPresence,
    int64: () => "Long",
    holdsEnumNames: true,
    coerces: true,
  };
  // Unless it loads descriptors, it has its own copies of these types, which ignore `keepCase`.
  const withOwnCopies = (field: DescField): string => {
    if (field.parent.typeName === "google.protobuf.Any") return field.name;
    return field.parent.typeName === "google.protobuf.Value" ? field.jsonName : name(field);
  };
  return [convention, { ...convention, name: withOwnCopies }];
}

function protobufjsName(name: string): string {
  return name.replace(/(?!^)_([a-z])/g, (_, letter) => letter.toUpperCase());
}

/** Some libraries name a group's field after its type, where protoc puts it all in lower case. */
function groupName(field: DescField): string | undefined {
  const isGroup = field.proto.type === FieldDescriptorProto_Type.GROUP;
  return isGroup && field.message ? lowerFirst(field.message.name) : undefined;
}

/** The members of google-protobuf's `Message`, and the forms of those that it has for each field. */
const googleProtobufMember =
  /^(array|clone(Message)?|serialize(Binary)?|to(Array|Object)|(get|set|has|clear|add)[A-Z].*)$/;

/** Its internals end in an underscore, or have a letter or two in 3.21.4, which is minified. */
const googleProtobufInternal = /^([a-z]|[A-Z][a-z]?|[a-z][A-Za-z]+_)$/;

const googleProtobuf: Convention = {
  ...usual,
  library: "google-protobuf",
  naming: "camel",
  heldBy: "method",
  name: (field) => `get${googleProtobufName(field)}`,
  has: (field) => `has${googleProtobufName(field)}`,
  reserves: (name) => googleProtobufMember.test(name) || googleProtobufInternal.test(name),
  inheritsDefault: hasPresence,
};

function googleProtobufName(field: DescField): string {
  const words = groupName(field) ?? field.name.toLowerCase();
  const name = words.split("_").map(upperFirst).join("");
  return name === "Extension" || name === "JsPbMessageId" ? `${name}$` : name;
}

/** thesayyn's plugin, without and with its option `json_names`. */
function protocGenTs(naming: Naming): Convention {
  return {
    ...usual,
    library: "protoc-gen-ts",
    naming,
    heldBy: "accessor",
    name: (field) => (naming === "json" ? field.jsonName : field.name),
    has: (field) => (naming === "json" ? `has${upperFirst(field.jsonName)}` : `has_${field.name}`),
    inheritsDefault: hasPresence,
  };
}

function isWrapper(field: DescField): boolean {
  return field.message !== undefined && isWrapperDesc(field.message);
}

/** Whether the schema gives the field presence. */
export function hasPresence(field: DescField): boolean {
  return field.presence !== FeatureSet_FieldPresence.IMPLICIT;
}

/** Presence by `optional` in proto3 or by a oneof, where libraries use `undefined` for unset. */
function isOneofOrProto3Optional(field: DescField): boolean {
  return field.oneof !== undefined || field.proto.proto3Optional;
}
