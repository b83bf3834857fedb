import { isWrapperDesc } from "@bufbuild/protobuf/wkt";
import type { MessageLibrary } from "./library.js";
import { hasPresence, isOneofOrProto3Optional } from "./presence.js";

export const protobufEs: MessageLibrary = {
  property: (field) => field.localName,
  union: { property: (oneof) => oneof.localName, discriminator: "case", value: "value" },
  inheritsDefault: (field) => hasPresence(field) && !isOneofOrProto3Optional(field),
  tracksPresence: hasPresence,
  unwraps: (field) => !field.oneof && field.message !== undefined && isWrapperDesc(field.message),
  int64: (field) => (field.fieldKind === "scalar" && field.longAsString ? "string" : "bigint"),
  holdsEnumNames: false,
  coerces: false,
};
