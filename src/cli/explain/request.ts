import { buffer } from "node:stream/consumers";
import { createRegistry, fromJsonString } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { messageOf } from "../../support/errors.js";
import { oneLine } from "../../support/escape.js";
import { likelyMeant } from "../../support/nearest.js";
import { decodeExactly, readText } from "../../support/read-text.js";
import type { Rpc } from "./rpcs.js";
import { findUnknownField, type UnknownField } from "./unknown-field.js";

export interface RequestText {
  json: string;
  /** For error messages. */
  name: string;
}

/** Reads the request that an argument gives or names, and checks that it is JSON. */
export async function readRequestText(source: string): Promise<RequestText> {
  const text = await textOf(source);
  try {
    JSON.parse(text.json);
    return text;
  } catch (error) {
    let hint = /\}\s*\{/.test(text.json) ? "; for a stream, give only its first message" : "";
    if (text.json === source && !source.includes("{")) hint = "; for a file, write @FILE";
    throw new Error(oneLine(`${text.name} is not valid JSON: ${messageOf(error)}${hint}`));
  }
}

async function textOf(source: string): Promise<RequestText> {
  if (source === "-")
    return { json: decodeExactly(await buffer(process.stdin)), name: "standard input" };
  if (source.startsWith("@"))
    return { json: readText(source.slice(1), decodeExactly), name: source.slice(1) };
  return { json: source, name: "the request" };
}

export function parseRequest({ json, name }: RequestText, { rule, allFiles }: Rpc): ReflectMessage {
  const { input } = rule.method;
  // For the types inside a `google.protobuf.Any`, and for extensions.
  const registry = createRegistry(...allFiles);
  try {
    return reflect(input, fromJsonString(input, json, { registry }));
  } catch (error) {
    const value: unknown = JSON.parse(json);
    const unknown = findUnknownField(input, value, registry);
    let cause = messageOf(error);
    if (unknown !== undefined) cause = describeUnknownField(unknown);
    if (Array.isArray(value)) {
      const which = rule.method.proto.clientStreaming ? "the stream's first" : "one";
      cause = `this is a list; give only ${which} message, which decides the header`;
    }
    throw new Error(oneLine(`${name}: ${cause}`));
  }
}

function describeUnknownField({ key, message }: UnknownField): string {
  const names = message.fields.map(({ jsonName }) => jsonName);
  const meant = likelyMeant(key, names);
  const list = names.length > 0 ? `its fields are ${names.join(", ")}` : "it has no fields";
  return `unknown field "${key}" in ${message.typeName}; ${meant ? `did you mean "${meant}"?` : list}`;
}
