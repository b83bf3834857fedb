import type { Parameter } from "../rules/rule.js";
import { constant, type TypeText } from "./layout.js";
import type { Value } from "./messages/access.js";
import { camelCase, type Names } from "./names.js";
import type { Scope } from "./scope.js";

/** How one function gets fields out of `request`, which is an object or is encoded. */
export interface RequestReader {
  /** The type of `request`, as far as these parameters read it. */
  type(parameters: Parameter[]): TypeText;
  operand(parameter: Parameter, locals: Locals): Operand;
}

/** A parameter, with the expressions that read its field and the message that has the field. */
export interface Operand {
  parameter: Parameter;
  field: string;
  /** Only for `send_default`, and not for the request itself. */
  parent: string | undefined;
  value: Value;
}

/** The constants at the top of a function, one for each different expression. */
export class Locals {
  readonly lines: string[] = [];
  private readonly bound = new Map<string, string>();
  private readonly names: Names;

  constructor(scope: Scope) {
    this.names = scope.names.child(["request", "header"]);
  }

  /** An expression for the first of the alternatives to have a value. Several get a name. */
  firstOf(wanted: string, alternatives: string[]): string {
    return alternatives.length > 1 ? this.bind(wanted, ...alternatives) : alternatives.join();
  }

  bind(wanted: string, ...alternatives: string[]): string {
    const expression = alternatives.join(" ?? ");
    let name = this.bound.get(expression);
    if (name === undefined) {
      name = this.names.claim(camelCase(wanted, "field"));
      this.bound.set(expression, name);
      this.lines.push(...constant(name, alternatives));
    }
    return name;
  }
}
