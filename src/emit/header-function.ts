import type { Key, Rule } from "../rules/rule.js";
import { alternatives, call, signature } from "./layout.js";
import type { Pairs } from "./pair.js";
import type { Readers } from "./readers/readers.js";
import type { RequestTypes } from "./readers/request-types.js";
import { keyComments } from "./rule-comments.js";
import type { Scope } from "./scope.js";

/** What the header functions of a module share. */
export interface Writers {
  types: RequestTypes;
  readers: Readers;
  pairs: Pairs;
  scope: Scope;
}

/** An RPC's function, from its parameter list on. */
export function headerFunction(rule: Rule, name: string, writers: Writers): string {
  const { types, scope } = writers;
  const request = rule.keys.length === 0 ? "_request" : "request";
  const head =
    scope.target === "js"
      ? `(${request})`
      : signature(name, `${request}: ${types.ofRequest(rule)}`, "string | undefined");
  if (scope.target === "dts") return `${head};`;
  return [`${head} {`, ...body(rule.keys, writers), "}"].join("\n");
}

function body(keys: Key[], { readers, pairs, scope }: Writers): string[] {
  if (keys.length === 0) return ["  return undefined;"];
  const statements = keys.flatMap((key, index) => {
    const assignment = index > 0 ? "header =" : declaration(keys, scope);
    const lead = index === keys.length - 1 ? "return" : assignment;
    const comments = keyComments(key).map((line) => `  ${line}`);
    if (index === 0) return [...comments, ...alternatives(lead, pairs.alternatives(key))];
    const { helper, rest } = pairs.addition(key);
    return [...comments, ...call(lead, helper, "header", rest)];
  });
  return [...readers.prologue(), ...statements];
}

function declaration(keys: Key[], scope: Scope): string {
  if (keys.length === 2) return "const header =";
  // A default would make TypeScript infer `string`, which the later keys do not promise.
  const hasDefault = keys[0]?.candidates.some(({ sendDefault }) => sendDefault);
  return `let header${hasDefault ? scope.typed("string | undefined") : ""} =`;
}
