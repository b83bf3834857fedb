import type { DescEnum } from "@bufbuild/protobuf";
import { encode } from "../../templates/encode.js";
import type { Value } from "../messages/access.js";
import { takesWholeValue } from "../path-template/template.js";
import { defaultText, type Parameter } from "../rule/rule.js";
import { quote } from "../text.js";
import type { FragmentName } from "./fragments.gen.js";
import { matcherFor } from "./matcher.js";
import { pascalCase } from "./names.js";
import type { Operand } from "./request-reader.js";
import type { Scope } from "./scope.js";
import { docComment } from "./syntax.js";

/** The expressions to try in turn for one key. Each gives `key=value`, or `undefined`. */
export function pairExpressions(operands: Operand[], scope: Scope): string[] {
  const all = operands.flatMap((operand) => [
    pairExpression(operand, scope),
    ...(operand.parameter.sendDefault ? [defaultExpression(operand, scope)] : []),
  ]);
  // A built-in parameter may differ from the RPC's own only in its default.
  return [...new Set(all)];
}

/** The call that adds a key to `header`: its function, and its arguments after `header`. */
export function additionCall(
  operands: Operand[],
  scope: Scope,
): { helper: string; rest: string[] } {
  const [only, second] = operands;
  if (only && !second && pairHelper(only) === "pair" && !only.parameter.sendDefault) {
    const prefix = quote(`&${prefixOf(only.parameter)}`);
    return { helper: scope.use("addPair"), rest: [`${prefix}, ${only.field}`] };
  }
  return { helper: scope.use("join"), rest: pairExpressions(operands, scope) };
}

function prefixOf({ template }: Parameter): string {
  return `${encode(template.key)}=`;
}

function pairExpression(operand: Operand, scope: Scope): string {
  const { parameter, field } = operand;
  const helper = pairHelper(operand);
  if (helper === undefined) return `${matcherFor(parameter.template, scope)}(${field})`;
  return `${scope.use(helper)}(${quote(prefixOf(parameter))}, ${sentValue(operand, scope)})`;
}

function defaultExpression({ parameter, parent }: Operand, scope: Scope): string {
  const pair = quote(prefixOf(parameter) + defaultText(parameter.field.leaf));
  return parent === undefined ? pair : `${scope.use("defaultPair")}(${pair}, ${parent})`;
}

/** The helper that sends a whole field. There is none where a template must be matched. */
function pairHelper({ parameter, value }: Operand): FragmentName | undefined {
  if (!takesWholeValue(parameter.template)) return undefined;
  if (value.kind !== "string") return "scalarPair";
  if (parameter.verbatim) return "verbatimPair";
  return parameter.urlVariable?.includes("/") ? "pathPair" : "pair";
}

function sentValue({ parameter, value, tracksPresence, field }: Operand, scope: Scope): string {
  const sent = converted(value, field, scope);
  if (value.kind === "string" || tracksPresence || parameter.sendDefault) return sent;
  return value.kind === "float" ? `${scope.use("nonZero")}(${sent})` : `${sent} || undefined`;
}

function converted(value: Value, field: string, scope: Scope): string {
  if (value.kind === "enum name") return `${enumConverter(value.enum, scope)}(${field})`;
  if (value.kind !== "int64") return field;
  if (value.held !== "Long") return `${scope.use("toBigInt")}(${field})`;
  return `${scope.use("longToBigInt")}(${field}, ${quote(value.signed ? "signed" : "unsigned")})`;
}

function enumConverter(desc: DescEnum, scope: Scope): string {
  return scope.share(desc, `numberOf${pascalCase(desc.name)}`, (name) => [
    docComment(`The number of a \`${desc.typeName}\`, which a message may hold by name.`),
    `function ${name}(value${scope.typed("number | string | null | undefined")})${scope.typed("number | undefined")} {`,
    ...desc.values.map(({ name, number }) => `  if (value === ${quote(name)}) return ${number};`),
    '  return typeof value === "number" ? value : undefined;',
    "}",
  ]);
}
