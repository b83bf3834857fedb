import { oneLine } from "./escape.js";

/** What is wrong with something that a user wrote, and how to fix it. */
export class Problem {
  constructor(
    readonly cause: string,
    readonly fix: string,
    /** The offending text, and the index in it where the problem begins. */
    readonly excerpt?: { text: string; index: number },
  ) {}
}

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

/** A problem as it is reported. */
export interface Diagnostic {
  /** A note never fails a run, however strict. */
  severity: "error" | "warning" | "note";
  /** Absent for a problem in the set-up as a whole. */
  place?: Place | undefined;
  /** The full name of the RPC, if it is known. */
  rpc?: string | undefined;
  problem: Problem;
}

/** How many code points of a long text are shown on each side of its problem. */
const context = 100;

export function formatDiagnostic({ severity, place, rpc, problem }: Diagnostic): string {
  const lines = [
    [place && formatPlace(place), severity, rpc, problem.cause].filter(Boolean).join(": "),
  ];
  if (problem.excerpt?.text) {
    lines.push(
      ...withCaret(problem.excerpt.text, problem.excerpt.index).map((line) => `    ${line}`),
    );
  }
  lines.push(`  ${problem.fix}`);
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

/** `a`, or `a and 2 more`. */
export function firstAndMore([first = "", ...others]: string[]): string {
  return others.length > 0 ? `${first} and ${others.length} more` : first;
}
