import { buffer } from "node:stream/consumers";
import { createRegistry, type DescMessage, fromJsonString } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { messageOf } from "../../support/errors.js";
import { oneLine, quote } from "../../support/escape.js";
import { likelyMeant } from "../../support/nearest.js";
import { decodeExactly, readText } from "../../support/read-text.js";
import { type Shell, shellOf } from "../toolchain/shell.js";
import type { Rpc } from "./rpcs.js";

export interface RequestText {
  json: string;
  /** What an error calls the request: its file, or "standard input". */
  name: string;
}

// The advice puts @FILE in quotes, because `@` has a meaning in PowerShell.
const useFile = 'this shell breaks up JSON, so save the request in a file and write "@FILE"';

/** Throws if the request, which is the first of these arguments, is not the last. */
export function refuseExtraArgument([source, extra]: string[], shell: Shell = shellOf()): void {
  if (source === undefined || extra === undefined) return;
  const hint = isBrokenByShell(source, shell)
    ? useFile
    : 'put the request in quotes, and an input after "-- buf generate"';
  throw new Error(`unexpected argument ${quote(extra)}; ${hint}`);
}

/** Reads the request that an argument gives or names, and checks that it is JSON. */
export async function readRequestText(
  source: string,
  shell: Shell = shellOf(),
): Promise<RequestText> {
  const text = await textOf(source);
  try {
    JSON.parse(text.json);
    return text;
  } catch (error) {
    const hint = hintForInvalidJson(source, text.json, shell);
    const cause = messageOf(error).replace(/\s*\n\s*/g, " ");
    throw new Error(oneLine(`${text.name} is not valid JSON: ${cause}${hint}`));
  }
}

function hintForInvalidJson(source: string, json: string, shell: Shell): string {
  const isInline = json === source;
  if (isInline && !source.includes("{")) return "; for a file, write @FILE";
  if (isInline && isBrokenByShell(source, shell)) return `; ${useFile}`;
  return /\}\s*\{/.test(json) ? "; for a stream, give only its first message" : "";
}

/** cmd.exe keeps single quotes, and both it and Windows PowerShell remove the double ones. */
function isBrokenByShell(source: string, shell: Shell): boolean {
  return source.startsWith("'{") || (!shell.passesJson && source.startsWith("{"));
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
  // The registry resolves the types inside a `google.protobuf.Any`, and extensions.
  const registry = createRegistry(...allFiles);
  try {
    return reflect(input, fromJsonString(input, json, { registry }));
  } catch (error) {
    let cause = messageOf(error);
    const [, type = "", key = ""] =
      /message (\S+) from JSON: key "(.*)" is unknown$/s.exec(cause) ?? [];
    const message = registry.getMessage(type);
    if (message !== undefined) cause = describeUnknownField(key, message);
    if (Array.isArray(JSON.parse(json))) {
      const which = rule.method.proto.clientStreaming ? "the stream's first" : "one";
      cause = `this is a list; give only ${which} message, which decides the header`;
    }
    throw new Error(oneLine(`${name}: ${cause}`));
  }
}

function describeUnknownField(key: string, message: DescMessage): string {
  const names = message.fields.map(({ jsonName }) => jsonName);
  const meant = likelyMeant(key, names);
  const list = names.length > 0 ? `its fields are ${names.join(", ")}` : "it has no fields";
  return `unknown field "${key}" in ${message.typeName}; ${meant ? `did you mean "${meant}"?` : list}`;
}
