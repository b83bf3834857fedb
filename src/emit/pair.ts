import type { DescEnum } from "@bufbuild/protobuf";
import { encode } from "../../templates/encode.js";
import { takesWholeValue } from "../rules/path-template/path-template.js";
import { defaultText, type Parameter } from "../rules/rule.js";
import { quote } from "../support/escape.js";
import { fastPathFor } from "./matchers/fast-path.js";
import type { Matchers } from "./matchers/matcher.js";
import { omitsZero, type Value } from "./messages/access.js";
import type { Convention } from "./messages/convention.js";
import { pascalCase } from "./names.js";
import type { Operand } from "./request-reader.js";
import type { Scope } from "./scope.js";
import { docComment } from "./syntax.js";

export type Optimize = "speed" | "size";

/** Writes the expressions that give a key's `key=value`. */
export class Pairs {
  constructor(
    private readonly matchers: Matchers,
    private readonly conventions: Convention[],
    private readonly optimize: Optimize,
    private readonly scope: Scope,
  ) {}

  /** The expressions to try in turn for one key. Each gives `key=value`, or `undefined`. */
  alternatives(operands: Operand[]): string[] {
    const all = operands.flatMap((operand) => [
      this.pair(operand),
      ...(operand.parameter.sendDefault ? [defaultExpression(operand, this.scope)] : []),
    ]);
    // A built-in parameter may differ from the RPC's own only in its default.
    return [...new Set(all)];
  }

  /** The call that adds a key to `header`: its function, and its arguments after `header`. */
  addition(operands: Operand[]): { helper: string; rest: string[] } {
    const [only, second] = operands;
    if (only && !second && isWholeId(only) && !only.parameter.sendDefault) {
      // This joins one string fewer than `pair` and `join` would.
      const prefix = quote(`&${prefixOf(only.parameter)}`);
      return { helper: this.scope.use("addPair"), rest: [`${prefix}, ${only.field}`] };
    }
    return { helper: this.scope.use("join"), rest: this.alternatives(operands) };
  }

  private pair(operand: Operand): string {
    const { parameter, field } = operand;
    if (!takesWholeValue(parameter.template))
      return `${this.matchers.nameFor(parameter.template)}(${field})`;
    const helper = this.wholeValueHelper(operand);
    return `${helper}(${quote(prefixOf(parameter))}, ${sentValue(operand, this.conventions, this.scope)})`;
  }

  private wholeValueHelper({ parameter: { verbatim, urlVariable }, value }: Operand): string {
    const { scope } = this;
    if (value.kind !== "string") return scope.use("scalarPair");
    if (verbatim) return scope.use("verbatimPair");
    if (!urlVariable?.pattern.includes("/")) return scope.use("pair");
    const fastPath = this.optimize === "speed" ? fastPathFor(urlVariable, scope) : undefined;
    return fastPath ?? scope.use("pathPair");
  }
}

/** Whether all of a string is sent, with no sign that it has slashes. */
function isWholeId({ parameter: { template, verbatim, urlVariable }, value }: Operand): boolean {
  if (value.kind !== "string" || verbatim) return false;
  return takesWholeValue(template) && !urlVariable?.pattern.includes("/");
}

function prefixOf({ template }: Parameter): string {
  return `${encode(template.key)}=`;
}

function defaultExpression({ parameter, parent }: Operand, scope: Scope): string {
  const pair = quote(prefixOf(parameter) + defaultText(parameter.field.leaf));
  return parent === undefined ? pair : `${scope.use("defaultPair")}(${pair}, ${parent})`;
}

function sentValue(
  { parameter, value, field }: Operand,
  conventions: Convention[],
  scope: Scope,
): string {
  const sent = converted(value, field, scope);
  if (!omitsZero(parameter, conventions)) return sent;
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
