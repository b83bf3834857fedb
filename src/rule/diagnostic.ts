import type { DescMethod } from "@bufbuild/protobuf";
import type { Fault } from "../fault.js";
import type { Position } from "../request/locate.js";
import { oneLine } from "../text.js";

export interface Diagnostic {
  severity: "error" | "warning";
  method: DescMethod;
  /** As in `SourceCodeInfo.Location.path`. */
  sourcePath: number[];
  fault: Fault;
}

/** How many code points of a long text are shown on each side of its fault. */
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
    const head = [...text.slice(Math.max(0, index - 2 * context - 2), index)];
    const tail = [...text.slice(index, index + 2 * context + 2)];
    const before = oneLine((head.length > context ? "..." : "") + head.slice(-context).join(""));
    const after = tail.slice(0, context).join("") + (tail.length > context ? "..." : "");
    lines.push(`    ${before}${after}`, `    ${" ".repeat([...before].length)}^`);
  }
  lines.push(`  ${fault.fix}`);
  return lines.map(oneLine).join("\n");
}
