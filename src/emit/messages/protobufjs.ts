import type { DescField } from "@bufbuild/protobuf";
import { FieldDescriptorProto_Type } from "@bufbuild/protobuf/wkt";
import { lowerFirst } from "../../support/casing.js";
import type { MessageLibrary } from "./library.js";
import { hasPresence } from "./presence.js";

/** Also `@grpc/proto-loader` and google-gax, which are built on it. */
export function protobufjs(keepCase: boolean): MessageLibrary {
  return {
    property: (field) => groupName(field) ?? (keepCase ? field.name : camelCase(field.name)),
    inheritsDefault: hasPresence,
    tracksPresence: hasPresence,
    unwraps: () => false,
    int64: () => "Long",
    holdsEnumNames: true,
    coerces: true,
  };
}

function camelCase(name: string): string {
  return name.replace(/(?!^)_([a-z])/g, (_, letter) => letter.toUpperCase());
}

/** protobufjs names a group's field after its type, where protoc puts it all in lower case. */
function groupName(field: DescField): string | undefined {
  const isGroup = field.proto.type === FieldDescriptorProto_Type.GROUP;
  return isGroup && field.message ? lowerFirst(field.message.name) : undefined;
}
