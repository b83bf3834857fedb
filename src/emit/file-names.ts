import type { DescService } from "@bufbuild/protobuf";
import type { Target } from "@bufbuild/protoplugin";
import { oneLine } from "../support/escape.js";

// The names of generated files, from the root of the output and without their extension.

export const extensions: Record<Target, string> = { ts: "ts", js: "js", dts: "d.ts" };

export const indexName = "routing";
export const runtimeName = "routing_runtime";
export const googleName = "routing_google";

/** The files that come from all services of a run. */
export const indexFileNames: string[] = [indexName, runtimeName, googleName];

export function moduleName(service: DescService): string {
  return `${service.file.name}-${service.name}_routing`;
}

/** The line of an index's preamble where a module's names its proto. `check` looks for it. */
export const indexPreambleLine = "// @generated from all services of one run";

/** Notes on modules that would be one file on Windows or macOS. */
export function caseClashNotes(services: { service: DescService }[]): string[] {
  const firstByName = new Map<string, string>();
  return services.flatMap(({ service }) => {
    const name = moduleName(service);
    const first = firstByName.get(name.toLowerCase()) ?? name;
    firstByName.set(name.toLowerCase(), first);
    if (first === name) return [];
    return oneLine(
      `note: the modules ${first} and ${name} differ only in case, so on Windows and macOS one overwrites the other; move one of the two services to a proto of another name`,
    );
  });
}
