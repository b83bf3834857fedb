import { type Access, accessOf } from "../messages/access.js";
import type { MessageLibrary } from "../messages/library.js";
import type { Candidate, Rule } from "../rule/rule.js";
import { FieldReader } from "./field-reader.js";
import { pairExpression } from "./pair.js";
import { messageType, requestMembers } from "./request-type.js";
import type { Scope } from "./scope.js";
import { comment, docComment, fits } from "./syntax.js";

type KeySources = { candidate: Candidate; access: Access }[];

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
  const members = requestMembers(accesses, scope);
  const typed = `${parameter}: ${keys.length === 0 ? "object" : messageType(members, scope)}`;
  if (fits(`export function ${name}(${typed})${result} {`)) return `(${typed})${result}`;
  const lines =
    keys.length === 0 || fits(`  ${typed},`)
      ? [`  ${typed},`]
      : ["  request: MessageWith<{", ...members.map((member) => `    ${member};`), "  }>,"];
  return ["(", ...lines, `)${result}`].join("\n");
}

function body(keys: KeySources[], scope: Scope): string[] {
  if (keys.length === 0) return ["  return undefined;"];
  const reader = new FieldReader(scope);
  const statements = keys.flatMap((sources, index) => {
    const pairs = sources.map(({ candidate, access }) =>
      pairExpression(candidate, access, reader.read(access), scope),
    );
    const isLast = index === keys.length - 1;
    return [
      ...(sources.length > 1
        ? ["  // The last parameter that matches wins, so it is tried first."]
        : []),
      ...sources.map(({ candidate }) => `  ${comment(candidate.source)}`),
      ...(index === 0
        ? firstKey(isLast ? "return" : `${keys.length > 2 ? "let" : "const"} header =`, pairs)
        : laterKey(`${isLast ? "return" : "header ="} ${scope.use("join")}`, pairs)),
    ];
  });
  return [...reader.lines, ...statements];
}

function firstKey(lead: string, pairs: string[]): string[] {
  const short = `  ${lead} ${pairs.join(" ?? ")};`;
  if (fits(short) || pairs.length === 1) return [short];
  const stacked = `    ${pairs.join(" ??\n    ")}`;
  return lead === "return" ? ["  return (", stacked, "  );"] : [`  ${lead}`, `${stacked};`];
}

function laterKey(call: string, pairs: string[]): string[] {
  const short = `  ${call}(header, ${pairs.join(" ?? ")});`;
  if (fits(short)) return [short];
  return [`  ${call}(`, "    header,", `    ${pairs.join(" ??\n      ")},`, "  );"];
}
