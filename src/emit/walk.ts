import { quote } from "../text.js";
import { guard } from "./layout.js";
import type { Names } from "./names.js";
import type { Scope } from "./scope.js";

/** Writes the statements that move through `value` from left to right. */
export class Walk {
  private readonly lines: string[] = [];
  private readonly names: Names;
  /** Conditions for no match that are not yet written. They share one `if`. */
  private failures = ['typeof value !== "string"'];
  /** Literal text that is not yet compared. Neighbouring literals share one comparison. */
  private pending = "";
  /** The position is `offset` characters after the end of the last wildcard. */
  private wildcardEnd: string | undefined;
  private offset = 0;

  constructor(private readonly scope: Scope) {
    this.names = scope.names.child(["value"]);
  }

  literal(text: string): void {
    this.pending += text;
  }

  /** Gives the expression for the wildcard's encoded text. */
  readWildcard(noun: string): string {
    const name = this.names.claim(`${noun}Id`);
    this.wildcard(name, this.scope.use("readSegment"), `!${name}`, `${name}.end`);
    return `${name}.text`;
  }

  skipWildcard(noun: string): void {
    const name = this.names.claim(`${noun}End`);
    this.wildcard(name, this.scope.use("skipSegment"), `${name} < 0`, name);
  }

  expectEnd(): void {
    const start = this.position();
    const rest = start === "0" ? "value" : `value.slice(${start})`;
    this.failures.push(
      this.pending === "" ? `${start} < value.length` : `${rest} !== ${quote(this.pending)}`,
    );
  }

  expectRemainder(): void {
    this.comparePending();
    this.failures.push(`!${this.scope.use("isRemainder")}(value, ${this.position()})`);
  }

  rest(): string {
    this.comparePending();
    return `value.slice(${this.position()})`;
  }

  finish(result: string): string[] {
    this.writeFailures();
    return [...this.lines, `  return ${result};`];
  }

  private wildcard(name: string, helper: string, failure: string, end: string): void {
    this.comparePending();
    this.writeFailures();
    this.lines.push(`  const ${name} = ${helper}(value, ${this.position()});`);
    this.failures = [failure];
    this.wildcardEnd = end;
    this.offset = 0;
  }

  private comparePending(): void {
    if (this.pending === "") return;
    const start = this.position();
    this.offset += this.pending.length;
    // In V8 this is faster than startsWith, indexOf or comparing character codes.
    this.failures.push(`value.slice(${start}, ${this.position()}) !== ${quote(this.pending)}`);
    this.pending = "";
  }

  private writeFailures(): void {
    this.lines.push(...guard(this.failures, "undefined"));
  }

  private position(): string {
    if (this.wildcardEnd === undefined) return String(this.offset);
    return this.offset === 0 ? this.wildcardEnd : `${this.wildcardEnd} + ${this.offset}`;
  }
}
