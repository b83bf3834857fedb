import type { DescField, DescOneof } from "@bufbuild/protobuf";

/** The values of `messages=`. */
export const libraryNames = [
  "protobuf-es",
  "ts-proto",
  "protobuf-ts",
  "protobufjs",
  "binary",
] as const;

export type LibraryName = (typeof libraryNames)[number];

export const oneofStyles = ["properties", "unions", "unions-value"] as const;

export type OneofStyle = (typeof oneofStyles)[number];

/** Whether fields are named in camel case, as in the proto, or by their `json_name`. */
export type Naming = "camel" | "proto" | "json";

/** What options can say of a convention. */
export interface Traits {
  library: Exclude<LibraryName, "binary"> | "google-protobuf" | "protoc-gen-ts";
  naming: Naming;
  /** Only for ts-proto. */
  oneof?: OneofStyle;
}

/** How one library, with one choice of its options, names and holds a field. */
export interface Convention extends Traits {
  /** Whether a message has a field as a property, or its class has a method or accessor for it. */
  heldBy: "property" | "method" | "accessor";
  /** The name of that member, or the field's case name when it is in a tagged union. */
  name(field: DescField): string;
  /** The method or accessor that tells whether a field with presence is set. */
  has?(field: DescField): string;
  /** Whether its messages have a member of this name for a purpose of their own. */
  reserves?(name: string): boolean;
  /** Absent when the members of a oneof are held like other fields. */
  union?: {
    property(oneof: DescOneof): string;
    discriminator: string;
    /** The property that holds the value. The default is the name of the case. */
    value?: string;
  };
  /** Whether an unset field reads as its default. */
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

/** The forms in which requests may reach a module's functions. */
export interface Requests {
  /** Those that an object may follow, the likeliest first. */
  conventions: Convention[];
  mayBeBytes: boolean;
}

export function onlyBytes({ conventions }: Requests): boolean {
  return conventions.length === 0;
}

/** The options that rule conventions out. Each is `undefined` unless it was given or is implied. */
export interface MessageOptions {
  library: LibraryName | undefined;
  keepCase: boolean | undefined;
  oneof: OneofStyle | undefined;
}

/** The options, named as in the plugin's parameter, that rule a convention out. */
export function optionsAgainst(traits: Traits, given: MessageOptions): string[] {
  const { library, keepCase, oneof } = given;
  // The other two options speak of the library that is named.
  if (library !== undefined && library !== traits.library) return ["messages"];
  const against: string[] = [];
  if (keepCase !== undefined && traits.naming !== (keepCase ? "proto" : "camel")) {
    against.push("keep_case");
  }
  if (oneof !== undefined && traits.oneof !== oneof) against.push("oneof");
  return against;
}
