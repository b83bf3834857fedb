import type { DescMethod } from "@bufbuild/protobuf";
import type { Fault } from "../fault.js";
import { oneLine } from "../text.js";

export interface Diagnostic {
  severity: "error" | "warning";
  method: DescMethod;
  /** As in `SourceCodeInfo.Location.path`. */
  sourcePath: number[];
  fault: Fault;
}

/** Counted from one. */
export interface Position {
  line: number;
  column: number;
}

/** How much of a long text is shown on each side of its fault. */
const context = 100;

export function formatDiagnostic(
  { severity, method, fault }: Diagnostic,
  position: Position | undefined,
): string {
  const service = method.parent;
  const place = service.file.proto.name + (position ? `:${position.line}:${position.column}` : "");
  const lines = [`${place}: ${severity}: ${service.typeName}.${method.name}: ${fault.cause}`];
  if (fault.excerpt?.text) {
    const { text, index } = fault.excerpt;
    const start = Math.max(0, index - context);
    const end = index + context;
    const before = oneLine((start > 0 ? "..." : "") + text.slice(start, index));
    const after = text.slice(index, end) + (end < text.length ? "..." : "");
    lines.push(`    ${before}${after}`, `    ${" ".repeat([...before].length)}^`);
  }
  lines.push(`  ${fault.fix}`);
  return lines.map(oneLine).join("\n");
}
