// Other generators make a client for a service that a proto only imports, and we make no module.
import { posix, resolve } from "node:path";
import type { DescService } from "@bufbuild/protobuf";
import { extensions, moduleName } from "../../emit/file-names.js";
import { loadRuleSources } from "../../plugin/checked-rules.js";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { readRules } from "../../rules/read-rules.js";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { statOf } from "../files-under.js";
import { type Plan, protosToGenerate } from "../toolchain/plan.js";

export async function importNotes(plan: Plan): Promise<Diagnostic[]> {
  const codegenRequests = await plan.record();
  const inRun = protosToGenerate(codegenRequests);
  const notes = new Map<string, Diagnostic>();
  for (const codegenRequest of codegenRequests) {
    for (const service of await importedWithHeaders(codegenRequest, inRun)) {
      if (hasModule(service, plan)) continue;
      const problem = new Problem(
        `${service.typeName} is only imported, so it has no module, and its calls get no header`,
        `If you call it, ${adviceOnImport(service.file.proto.name, plan)}.`,
      );
      notes.set(service.typeName, { severity: "note", problem });
    }
  }
  return [...notes.values()];
}

/** How to get the modules of a proto that the run only imports. */
export function adviceOnImport(proto: string, plan: Plan): string {
  const isFilteredOut = plan.pathFilters.some(
    ({ path, isLocal }) => isLocal && isBeside(path, proto),
  );
  if (!isFilteredOut) return plan.howToInclude(proto);
  return `add its proto's folder, ${posix.dirname(proto)}, to the input`;
}

async function importedWithHeaders(
  codegenRequest: CodegenRequest,
  inRun: Set<string>,
): Promise<DescService[]> {
  const { protoFile } = codegenRequest.proto;
  if (protoFile.every(({ name, service }) => inRun.has(name) || service.length === 0)) return [];
  const { allFiles, options, fromFiles } = await loadRuleSources(codegenRequest);
  const imported = allFiles.filter((file) => !inRun.has(file.proto.name));
  return readRules(imported, allFiles, options, fromFiles)
    .services.filter(({ rules }) => rules.some(({ keys }) => keys.length > 0))
    .map(({ service }) => service);
}

/** A run on other protos may have written one. */
function hasModule(service: DescService, { entries }: Plan): boolean {
  const names = Object.values(extensions).map((extension) => `${moduleName(service)}.${extension}`);
  return entries.some(({ out }) => names.some((name) => statOf(resolve(out, name))));
}

/** Whether a folder above `path` is the root of that import path. */
function isBeside(path: string, proto: string): boolean {
  const parent = posix.dirname(path);
  return (
    parent !== path && (statOf(posix.join(parent, proto)) !== undefined || isBeside(parent, proto))
  );
}
