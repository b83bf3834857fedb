import { binary } from "./binary.js";
import type { MessageLibrary } from "./library.js";
import { protobufEs } from "./protobuf-es.js";
import { protobufTs } from "./protobuf-ts.js";
import { protobufjs } from "./protobufjs.js";
import { type OneofStyle, tsProto } from "./ts-proto.js";

/** The values of `messages=`. The first is the default. */
export const libraries = {
  "protobuf-es": () => protobufEs,
  "ts-proto": tsProto,
  "protobuf-ts": () => protobufTs,
  protobufjs,
  binary: () => binary,
} satisfies Record<string, (keepCase: boolean, oneof: OneofStyle) => MessageLibrary>;

export type LibraryName = keyof typeof libraries;
