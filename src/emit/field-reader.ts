import type { Step } from "../messages/access.js";
import { quote } from "../text.js";
import { camelCase, type Names } from "./names.js";
import type { Scope } from "./scope.js";
import { fits, member } from "./syntax.js";

/** Writes the expressions that read fields of `request` in one function. */
export class FieldReader {
  /** Declarations that the expressions rely on. */
  readonly lines: string[] = [];
  private readonly bound = new Map<string, string>();
  private readonly names: Names;

  constructor(private readonly scope: Scope) {
    this.names = scope.names.child(["request", "header"]);
  }

  read(steps: Step[]): string {
    return steps.reduce((object, step) => this.take(object, step), "request");
  }

  private take(object: string, { property, inherited, union }: Step): string {
    const value = inherited
      ? `${this.scope.use("own")}(${object}, ${quote(property)})`
      : member(object, property, object !== "request");
    if (union === undefined) return value;
    // TypeScript narrows a union only through names and dots.
    const oneof = /[([]/.test(value) ? this.bind(property, value) : value;
    const test = `${member(oneof, union.discriminator, true)} === ${quote(union.case)}`;
    const chosen = member(oneof.replaceAll("?.", "."), union.value, false);
    return this.bind(union.case, `${test} ? ${chosen} : undefined`);
  }

  private bind(wanted: string, expression: string): string {
    let name = this.bound.get(expression);
    if (name === undefined) {
      name = this.names.claim(camelCase(wanted, "field"));
      this.bound.set(expression, name);
      const short = `  const ${name} = ${expression};`;
      this.lines.push(...(fits(short) ? [short] : [`  const ${name} =`, `    ${expression};`]));
    }
    return name;
  }
}
