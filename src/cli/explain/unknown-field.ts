import type { DescMessage, Registry } from "@bufbuild/protobuf";

export interface UnknownField {
  key: string;
  message: DescMessage;
}

/** The first key in a message's proto JSON that names no field. */
export function findUnknownField(
  message: DescMessage,
  json: unknown,
  registry: Registry,
): UnknownField | undefined {
  if (typeof json !== "object" || json === null || Array.isArray(json)) return undefined;
  if (message.typeName === "google.protobuf.Any") {
    const { "@type": url, ...fields } = json as Record<string, unknown>;
    const packed = registry.getMessage(String(url).replace(/.*\//, ""));
    return packed && findUnknownField(packed, fields, registry);
  }
  // These take any keys, or have a JSON form of their own.
  if (
    /^google\/protobuf\/(struct|timestamp|duration|field_mask|wrappers)$/.test(message.file.name)
  ) {
    return undefined;
  }
  for (const [key, value] of Object.entries(json)) {
    const field = message.fields.find(({ name, jsonName }) => key === name || key === jsonName);
    const isExtension = registry.getExtension(key.slice(1, -1)) !== undefined;
    if (field === undefined && !isExtension) return { key, message };
    if (field?.message === undefined) continue;
    for (const item of field.fieldKind === "message" ? [value] : Object.values(value ?? {})) {
      const found = findUnknownField(field.message, item, registry);
      if (found) return found;
    }
  }
  return undefined;
}
