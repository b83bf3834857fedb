import type { Segment } from "../../rules/path-template/path-template.js";
import { quote } from "../../support/escape.js";
import { constant, guard } from "../layout.js";
import { camelCase, type Names, singular } from "../names.js";
import type { Scope } from "../scope.js";

/** Writes the statements that move through `value` from left to right. */
export class Walk {
  private readonly lines: string[] = [];
  private readonly names: Names;
  /** Conditions for a mismatch that are not yet written. They share one `if`. */
  private mismatches = ['typeof value !== "string"'];
  /** Literal text that is not yet compared. Neighbouring literals share one comparison. */
  private pending = "";
  /** Text is compared up to `offset` characters after the end of the last wildcard. */
  private wildcardEnd: string | undefined;
  private offset = 0;

  constructor(scope: Scope) {
    this.names = scope.names.child(["value", "allowsRest", "next"]);
  }

  /** The index after all that has been walked. */
  get position(): string {
    return this.indexAt(this.offset + this.pending.length);
  }

  literal(text: string): void {
    this.pending += text;
  }

  /** Declares a constant, once all that is before it has been checked. */
  declare(wanted: string, expression: string): string {
    this.check();
    const name = this.names.claim(wanted);
    this.lines.push(...constant(name, [expression]));
    return name;
  }

  /** Goes on from the index that `end` gives, and gives the name of that index. */
  wildcard(noun: string, end: string): string {
    this.wildcardEnd = this.declare(`${noun}End`, end);
    this.offset = 0;
    return this.wildcardEnd;
  }

  reject(condition: string): void {
    this.comparePending();
    this.mismatches.push(condition);
  }

  expectEnd(): void {
    const start = this.indexAt(this.offset);
    this.mismatches.push(
      this.pending === ""
        ? `${start} !== value.length`
        : `${slice(start)} !== ${quote(this.pending)}`,
    );
    this.advance();
  }

  returnIfAll(conditions: string[], result: string): void {
    this.check();
    this.lines.push(...guard(conditions, "&&", result));
  }

  finish(result: string): string[] {
    this.check();
    return [...this.lines, `  return ${result};`];
  }

  private check(): void {
    this.comparePending();
    if (this.mismatches.length > 0) this.lines.push(...guard(this.mismatches, "||", "undefined"));
    this.mismatches = [];
  }

  private comparePending(): void {
    if (this.pending === "") return;
    // In V8 this is faster than startsWith, indexOf or comparing character codes.
    const text = slice(this.indexAt(this.offset), this.position);
    this.mismatches.push(`${text} !== ${quote(this.pending)}`);
    this.advance();
  }

  private advance(): void {
    this.offset += this.pending.length;
    this.pending = "";
  }

  private indexAt(offset: number): string {
    if (this.wildcardEnd === undefined) return String(offset);
    return offset === 0 ? this.wildcardEnd : `${this.wildcardEnd} + ${offset}`;
  }
}

/** The text of `value` between two indices, or from one on. */
export function slice(start: string, end?: string): string {
  if (end !== undefined) return `value.slice(${start}, ${end})`;
  return start === "0" ? "value" : `value.slice(${start})`;
}

/** What a segment is called: `table` for the wildcard of `tables/*`. */
export function nounAt(segments: Segment[], index: number): string {
  const previous = segments[index - 1];
  if (previous?.kind !== "literal") return "segment";
  return singular(camelCase(previous.text, "segment"));
}
