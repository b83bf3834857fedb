import type { Schema, Target } from "@bufbuild/protoplugin";
import type { ServiceRules } from "../rules/read-rules.js";
import { emitIndexFiles } from "./index-files.js";
import { type EmitOptions, emitModule } from "./module.js";
import { UsedFragments } from "./used-fragments.js";

/** Writes all files of one target. */
export function emit(
  schema: Schema,
  target: Target,
  services: ServiceRules[],
  options: EmitOptions,
): void {
  const runtime = options.index ? new UsedFragments(target) : undefined;
  const modules = services.map((rules) => emitModule(schema, target, rules, options, runtime));
  if (runtime) emitIndexFiles(schema, target, modules, options, runtime);
}
