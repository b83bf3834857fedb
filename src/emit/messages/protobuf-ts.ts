import { lowerFirst } from "../../support/casing.js";
import type { MessageLibrary } from "./library.js";
import { hasPresence } from "./presence.js";

export const protobufTs: MessageLibrary = {
  property,
  union: { property, discriminator: "oneofKind" },
  inheritsDefault: () => false,
  tracksPresence: hasPresence,
  unwraps: () => false,
  int64: () => "Int64",
  holdsEnumNames: false,
  coerces: false,
};

function property({ name }: { name: string }): string {
  const camelCase = lowerFirst(name)
    .replace(/(?<=[_\d])[a-z]/g, (letter) => letter.toUpperCase())
    .replaceAll("_", "");
  return camelCase === "toString" || camelCase === "oneofKind" ? `${camelCase}$` : camelCase;
}
