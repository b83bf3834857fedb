import { encode } from "../../templates/encode.js";
import { isFloat } from "../rules/field-path.js";
import { takesWholeValue } from "../rules/path-template/path-template.js";
import { defaultText, fieldsOn, type Key, type Parameter } from "../rules/rule.js";
import { quote } from "../support/escape.js";
import { fastPathFor } from "./matchers/fast-path.js";
import type { Matchers } from "./matchers/matcher.js";
import type { Convention } from "./messages/convention.js";
import { omitsZero, sentType } from "./messages/values.js";
import type { Readers } from "./readers/readers.js";
import type { Scope } from "./scope.js";

export type Optimize = "speed" | "size";

/** Writes the expressions that give a key's `key=value`. */
export class Pairs {
  constructor(
    private readonly readers: Readers,
    private readonly matchers: Matchers,
    private readonly options: { conventions: Convention[]; optimize: Optimize },
    private readonly scope: Scope,
  ) {}

  /** The expressions to try in turn for one key. Each gives `key=value`, or `undefined`. */
  alternatives({ candidates }: Key): string[] {
    const all = candidates.flatMap((parameter) => [
      this.pair(parameter),
      ...(parameter.sendDefault ? [this.defaultPair(parameter)] : []),
    ]);
    // A built-in parameter may differ from the RPC's own only in its default.
    return [...new Set(all)];
  }

  /** The call that adds a key to `header`: its function, and its arguments after `header`. */
  addition(key: Key): { helper: string; rest: string[] } {
    const [only, second] = key.candidates;
    if (only && !second && isWholeId(only) && !only.sendDefault) {
      // This joins one string fewer than `pair` and `join` would.
      const prefix = quote(`&${prefixOf(only)}`);
      return { helper: this.scope.use("addPair"), rest: [`${prefix}, ${this.value(only)}`] };
    }
    return { helper: this.scope.use("join"), rest: this.alternatives(key) };
  }

  private pair(parameter: Parameter): string {
    const { template } = parameter;
    const value = this.value(parameter);
    if (!takesWholeValue(template)) return `${this.matchers.nameFor(template)}(${value})`;
    return `${this.wholeValueHelper(parameter)}(${quote(prefixOf(parameter))}, ${value})`;
  }

  private value(parameter: Parameter): string {
    const value = this.readers.read(fieldsOn(parameter.field));
    if (!omitsZero(parameter, this.options.conventions)) return value;
    return isFloat(parameter.field.leaf)
      ? `${this.scope.use("nonZero")}(${value})`
      : `${value} || undefined`;
  }

  private defaultPair(parameter: Parameter): string {
    const { parents, leaf } = parameter.field;
    const pair = quote(prefixOf(parameter) + defaultText(leaf));
    if (parents.length === 0) return pair;
    return `${this.scope.use("defaultPair")}(${pair}, ${this.readers.read(parents)})`;
  }

  private wholeValueHelper(parameter: Parameter): string {
    const { scope } = this;
    const { field, verbatim, urlVariable } = parameter;
    if (sentType(field.leaf) !== "string") return scope.use("scalarPair");
    if (verbatim) return scope.use("verbatimPair");
    if (isWholeId(parameter)) return scope.use("pair");
    if (this.options.optimize === "size") return scope.use("pathPair");
    return fastPathFor(urlVariable?.patterns ?? [], scope);
  }
}

/** Whether all of a string is sent, with no sign that it has slashes. */
function isWholeId({ field, template, verbatim, urlVariable }: Parameter): boolean {
  if (sentType(field.leaf) !== "string" || verbatim) return false;
  const isName = urlVariable?.patterns.some((pattern) => pattern.includes("/") || pattern === "**");
  return takesWholeValue(template) && !isName;
}

function prefixOf({ template }: Parameter): string {
  return `${encode(template.key)}=`;
}
