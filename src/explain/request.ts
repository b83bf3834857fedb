import { buffer } from "node:stream/consumers";
import { createRegistry, fromJsonString } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { nearest } from "../nearest.js";
import { decodeExactly, readText } from "../read-text.js";
import { messageOf, oneLine } from "../text.js";
import type { Rpc } from "./rpcs.js";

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
    const hint = text.json === source && !source.includes("{") ? "; for a file, write @FILE" : "";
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
    const [, type = "", key] =
      /message (\S+) from JSON: key "(.*)" is unknown$/s.exec(messageOf(error)) ?? [];
    if (key === undefined) throw new Error(oneLine(`${name}: ${messageOf(error)}`));
    const fields = registry.getMessage(type)?.fields ?? [];
    const meant = nearest(
      key,
      fields.map(({ jsonName }) => jsonName),
    );
    const hint = meant === undefined ? "" : `; did you mean "${meant}"?`;
    throw new Error(oneLine(`${name}: unknown field "${key}" in ${type}${hint}`));
  }
}
