import type { Fault } from "./fault.js";
import { oneLine } from "./text.js";

/** Counted from one. */
export interface Position {
  line: number;
  column: number;
}

/** Where something is written. In a proto that is a path as in `SourceCodeInfo.Location`. */
export interface Place {
  file: string;
  at?: Position | number[];
}

export interface Diagnostic {
  severity: "error" | "warning";
  place: Place;
  /** The full name of the RPC, if it is known. */
  rpc?: string | undefined;
  fault: Fault;
}

/** How many code points of a long text are shown on each side of its fault. */
const context = 100;

export function formatDiagnostic({ severity, place, rpc, fault }: Diagnostic): string {
  const lines = [`${formatPlace(place)}: ${severity}: ${rpc ? `${rpc}: ` : ""}${fault.cause}`];
  if (fault.excerpt?.text) {
    lines.push(...withCaret(fault.excerpt.text, fault.excerpt.index).map((line) => `    ${line}`));
  }
  lines.push(`  ${fault.fix}`);
  return lines.map(oneLine).join("\n");
}

export function formatPlace({ file, at }: Place): string {
  return at === undefined || Array.isArray(at) ? file : `${file}:${at.line}:${at.column}`;
}

/** Two lines: the text around an index, and a caret under it. */
export function withCaret(text: string, index: number): [string, string] {
  const head = [...text.slice(Math.max(0, index - 2 * context - 2), index)];
  const tail = [...text.slice(index, index + 2 * context + 2)];
  const before = oneLine((head.length > context ? "..." : "") + head.slice(-context).join(""));
  const after = tail.slice(0, context).join("") + (tail.length > context ? "..." : "");
  return [before + oneLine(after), `${" ".repeat([...before].length)}^`];
}
