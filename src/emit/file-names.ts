import type { DescService } from "@bufbuild/protobuf";
import type { Target } from "@bufbuild/protoplugin";

// The names of generated files, from the root of the output and without their extension.

export const extensions: Record<Target, string> = { ts: "ts", js: "js", dts: "d.ts" };

export const indexName = "routing";
export const runtimeName = "routing_runtime";

export function moduleName(service: DescService): string {
  return `${service.file.name}-${service.name}_routing`;
}

/** The line of an index's preamble where a module's names its proto. `check` looks for it. */
export const indexPreambleLine = "// @generated from all services of one run";
