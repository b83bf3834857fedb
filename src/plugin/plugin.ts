import { create, maximumEdition, minimumEdition } from "@bufbuild/protobuf";
import {
  type CodeGeneratorResponse,
  CodeGeneratorResponse_Feature,
  CodeGeneratorResponseSchema,
} from "@bufbuild/protobuf/wkt";
import { createEcmaScriptPlugin, type Schema, type Target } from "@bufbuild/protoplugin";
import { caseClashNotes } from "../emit/file-names.js";
import { correctIndexPreambles, emitIndexFiles } from "../emit/index-files.js";
import { type EmitOptions, emitModule } from "../emit/module.js";
import { UsedFragments } from "../emit/used-fragments.js";
import { loadRulesFiles, type ServiceRules } from "../rules/read-rules.js";
import { messageOf, printStackIfAsked } from "../support/errors.js";
import { pluginName, pluginVersion } from "../support/identity.js";
import { checkedRules } from "./checked-rules.js";
import type { CodegenRequest } from "./codegen-request/read.js";
import { parseOptions } from "./options/options.js";

/** Turns a codegen request into modules, or into a response that has only an error. */
export async function runPlugin(
  codegenRequest: CodegenRequest,
  warn: (text: string) => void,
): Promise<CodeGeneratorResponse> {
  try {
    const options = parseOptions(codegenRequest.proto.parameter);
    const fromFiles = await loadRulesFiles(options.rulesFiles);
    let services: ServiceRules[] | undefined;
    const generate = (schema: Schema, target: Target): void => {
      if (services === undefined) {
        const { files, allFiles } = schema;
        services = checkedRules({ files, allFiles, options, fromFiles }, codegenRequest, warn);
        for (const note of caseClashNotes(services)) warn(`${pluginName}: ${note}`);
      }
      emit(schema, target, services, options);
    };
    const response = createEcmaScriptPlugin({
      name: pluginName,
      version: `v${pluginVersion}`,
      // Replaces protoplugin's default target, and leaves the preamble's parameter as it was typed.
      parseOptions: () => ({ targets: options.targets }),
      generateTs: generate,
      generateJs: generate,
      generateDts: generate,
    }).run(codegenRequest.proto);
    correctIndexPreambles(response.file);
    return response;
  } catch (error) {
    printStackIfAsked(error);
    return errorResponse(messageOf(error));
  }
}

function errorResponse(error: string): CodeGeneratorResponse {
  const { PROTO3_OPTIONAL, SUPPORTS_EDITIONS } = CodeGeneratorResponse_Feature;
  // Without the features, compilers add a misleading complaint about editions or `optional`.
  const supportedFeatures = BigInt(PROTO3_OPTIONAL | SUPPORTS_EDITIONS);
  return create(CodeGeneratorResponseSchema, {
    error,
    supportedFeatures,
    minimumEdition,
    maximumEdition,
  });
}

/** Writes all files of one target. */
function emit(
  schema: Schema,
  target: Target,
  services: ServiceRules[],
  options: EmitOptions,
): void {
  const runtime = options.index ? new UsedFragments(target) : undefined;
  const modules = services.map((rules) => emitModule(schema, target, rules, options, runtime));
  if (runtime) emitIndexFiles(schema, target, modules, options, runtime);
}
