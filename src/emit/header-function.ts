import { type Access, accessOf } from "../messages/access.js";
import type { MessageLibrary } from "../messages/library.js";
import type { Key, Parameter, Rule } from "../rule/rule.js";
import { FieldReader } from "./field-reader.js";
import { additionCall, type Operand, pairExpressions } from "./pair.js";
import { requestType } from "./request-type.js";
import { keyComments } from "./rule-comments.js";
import type { Scope } from "./scope.js";
import { fits } from "./syntax.js";

/** An RPC's function, from its parameter list on. */
export function headerFunction(
  { keys }: Rule,
  name: string,
  library: MessageLibrary,
  scope: Scope,
): string {
  const accesses = keys.flatMap(({ candidates }) =>
    candidates.map(({ field }) => accessOf(field, library)),
  );
  const head = signature(name, accesses, scope);
  if (scope.target === "dts") return `${head};`;
  return [`${head} {`, ...body(keys, library, scope), "}"].join("\n");
}

function signature(name: string, accesses: Access[], scope: Scope): string {
  const parameter = accesses.length === 0 ? "_request" : "request";
  if (scope.target === "js") return `(${parameter})`;
  const result = ": string | undefined";
  const { inline, stacked } = requestType(accesses, scope);
  const short = `(${parameter}: ${inline})${result}`;
  if (fits(`export function ${name}${short} {`)) return short;
  return `(\n  ${parameter}: ${fits(`  ${parameter}: ${inline},`) ? inline : stacked},\n)${result}`;
}

function body(keys: Key[], library: MessageLibrary, scope: Scope): string[] {
  if (keys.length === 0) return ["  return undefined;"];
  const reader = new FieldReader(scope);
  const operandOf = (parameter: Parameter): Operand => {
    const access = accessOf(parameter.field, library);
    const needsParent = parameter.sendDefault && access.parentSteps.length > 0;
    const parent = needsParent ? reader.read(access.parentSteps) : undefined;
    return { parameter, access, field: reader.read(access.steps), parent };
  };
  const statements: string[] = [];
  for (const [index, key] of keys.entries()) {
    const operands = key.candidates.map(operandOf);
    statements.push(...keyComments(key).map((line) => `  ${line}`));
    const assignment = index > 0 ? "header =" : declaration(keys, scope);
    const lead = index === keys.length - 1 ? "return" : assignment;
    statements.push(...(index === 0 ? firstKey : laterKey)(lead, operands, scope));
  }
  return [...reader.lines, ...statements];
}

function declaration([first, ...later]: Key[], scope: Scope): string {
  if (later.length === 1) return "const header =";
  // A default would make TypeScript infer `string`, which the later keys do not promise.
  const hasDefault = first?.candidates.some(({ sendDefault }) => sendDefault);
  return `let header${hasDefault ? scope.typed("string | undefined") : ""} =`;
}

function firstKey(lead: string, operands: Operand[], scope: Scope): string[] {
  const pairs = pairExpressions(operands, scope);
  const short = `  ${lead} ${pairs.join(" ?? ")};`;
  if (fits(short) || pairs.length === 1) return [short];
  const stacked = `    ${pairs.join(" ??\n    ")}`;
  return lead === "return" ? ["  return (", stacked, "  );"] : [`  ${lead}`, `${stacked};`];
}

function laterKey(lead: string, operands: Operand[], scope: Scope): string[] {
  const { helper, rest } = additionCall(operands, scope);
  const short = `  ${lead} ${helper}(header, ${rest.join(" ?? ")});`;
  if (fits(short)) return [short];
  return [`  ${lead} ${helper}(`, "    header,", `    ${rest.join(" ??\n      ")},`, "  );"];
}
