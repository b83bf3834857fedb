import type { DescField, DescOneof } from "@bufbuild/protobuf";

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
