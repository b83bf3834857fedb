import { accessOf } from "../messages/access.js";
import type { MessageLibrary } from "../messages/library.js";
import type { Rule } from "../rule/rule.js";
import { FieldReader } from "./field-reader.js";
import { additionCall, pairExpression, type Source } from "./pair.js";
import { requestType } from "./request-type.js";
import type { Scope } from "./scope.js";
import { comment, docComment, fits } from "./syntax.js";

type KeySources = Omit<Source, "field">[];

/** An RPC's function: its doc comment, and its text from the parameter list on. */
export function headerFunction(
  rule: Rule,
  name: string,
  library: MessageLibrary,
  scope: Scope,
): { doc: string; text: string } {
  const keys = rule.keys.map((key) =>
    key.candidates.map((candidate) => ({ candidate, access: accessOf(candidate.field, library) })),
  );
  const head = signature(name, keys, scope);
  const text =
    scope.target === "dts" ? `${head};` : [`${head} {`, ...body(keys, scope), "}"].join("\n");
  return { doc: docComment(describe(rule)), text };
}

function describe({ method, option, keys }: Rule): string {
  const rpc = `\`${method.name}\``;
  if (option === undefined) return `${rpc} has no routing header.`;
  if (keys.length === 0) return `${rpc} has no routing header: its \`${option}\` gives no key.`;
  const streams = method.proto.clientStreaming ? " Takes the first message." : "";
  return `The routing header of ${rpc}, by its \`${option}\`.${streams}`;
}

function signature(name: string, keys: KeySources[], scope: Scope): string {
  const parameter = keys.length === 0 ? "_request" : "request";
  if (scope.target === "js") return `(${parameter})`;
  const result = ": string | undefined";
  const accesses = keys.flat().map(({ access }) => access);
  const { inline, stacked } = requestType(accesses, scope);
  const short = `(${parameter}: ${inline})${result}`;
  if (fits(`export function ${name}${short} {`)) return short;
  return `(\n  ${parameter}: ${fits(`  ${parameter}: ${inline},`) ? inline : stacked},\n)${result}`;
}

function body(keys: KeySources[], scope: Scope): string[] {
  if (keys.length === 0) return ["  return undefined;"];
  const reader = new FieldReader(scope);
  const statements: string[] = [];
  for (const [index, key] of keys.entries()) {
    const sources = key.map((source) => ({ ...source, field: reader.read(source.access) }));
    if (sources.length > 1)
      statements.push("  // The last match wins, so the last is tried first.");
    statements.push(...sources.map(({ candidate }) => `  ${comment(candidate.source)}`));
    const assignment = index > 0 ? "header =" : `${keys.length > 2 ? "let" : "const"} header =`;
    const lead = index === keys.length - 1 ? "return" : assignment;
    statements.push(...(index === 0 ? firstKey : laterKey)(lead, sources, scope));
  }
  return [...reader.lines, ...statements];
}

function firstKey(lead: string, sources: Source[], scope: Scope): string[] {
  const pairs = sources.map((source) => pairExpression(source, scope));
  const short = `  ${lead} ${pairs.join(" ?? ")};`;
  if (fits(short) || pairs.length === 1) return [short];
  const stacked = `    ${pairs.join(" ??\n    ")}`;
  return lead === "return" ? ["  return (", stacked, "  );"] : [`  ${lead}`, `${stacked};`];
}

function laterKey(lead: string, sources: Source[], scope: Scope): string[] {
  const { helper, rest } = additionCall(sources, scope);
  const short = `  ${lead} ${helper}(header, ${rest.join(" ?? ")});`;
  if (fits(short)) return [short];
  return [`  ${lead} ${helper}(`, "    header,", `    ${rest.join(" ??\n      ")},`, "  );"];
}
