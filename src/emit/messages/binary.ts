import type { MessageLibrary } from "./library.js";
import { protobufEs } from "./protobuf-es.js";

/** An encoded request gives the header that it would give after protobuf-es had decoded it. */
export const binary: MessageLibrary = { ...protobufEs, isEncoded: true };
