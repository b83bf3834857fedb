import type { DescField } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";

/** Whether the schema gives the field presence. */
export function hasPresence(field: DescField): boolean {
  return field.presence !== FeatureSet_FieldPresence.IMPLICIT;
}

/** Presence by `optional` in proto3 or by a oneof, where libraries use `undefined` for unset. */
export function isOneofOrProto3Optional(field: DescField): boolean {
  return field.oneof !== undefined || field.proto.proto3Optional;
}
