import type { Key, Rule } from "../rules/rule.js";
import { alternatives, call, signature } from "./layout.js";
import type { Pairs } from "./pair.js";
import { Locals, type RequestReader } from "./request-reader.js";
import { keyComments } from "./rule-comments.js";
import type { Scope } from "./scope.js";

/** An RPC's function, from its parameter list on. */
export function headerFunction(
  { keys }: Rule,
  name: string,
  reader: RequestReader,
  pairs: Pairs,
  scope: Scope,
): string {
  const parameters = keys.flatMap(({ candidates }) => candidates);
  const request = parameters.length === 0 ? "_request" : "request";
  const head =
    scope.target === "js"
      ? `(${request})`
      : signature(name, request, reader.type(parameters), "string | undefined");
  if (scope.target === "dts") return `${head};`;
  return [`${head} {`, ...body(keys, reader, pairs, scope), "}"].join("\n");
}

function body(keys: Key[], reader: RequestReader, pairs: Pairs, scope: Scope): string[] {
  if (keys.length === 0) return ["  return undefined;"];
  const locals = new Locals(scope);
  const statements = keys.flatMap((key, index) => {
    const operands = key.candidates.map((parameter) => reader.operand(parameter, locals));
    const assignment = index > 0 ? "header =" : declaration(keys, scope);
    const lead = index === keys.length - 1 ? "return" : assignment;
    const comments = keyComments(key).map((line) => `  ${line}`);
    if (index === 0) return [...comments, ...alternatives(lead, pairs.alternatives(operands))];
    const { helper, rest } = pairs.addition(operands);
    return [...comments, ...call(lead, helper, "header", rest)];
  });
  return [...locals.lines, ...statements];
}

function declaration(keys: Key[], scope: Scope): string {
  if (keys.length === 2) return "const header =";
  // A default would make TypeScript infer `string`, which the later keys do not promise.
  const hasDefault = keys[0]?.candidates.some(({ sendDefault }) => sendDefault);
  return `let header${hasDefault ? scope.typed("string | undefined") : ""} =`;
}
