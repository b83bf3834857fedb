import { create, maximumEdition, minimumEdition } from "@bufbuild/protobuf";
import {
  type CodeGeneratorResponse,
  CodeGeneratorResponse_Feature,
  CodeGeneratorResponseSchema,
} from "@bufbuild/protobuf/wkt";
import { createEcmaScriptPlugin, type Schema, type Target } from "@bufbuild/protoplugin";
import { emitModule } from "./emit/module.js";
import { pluginName, pluginVersion } from "./identity.js";
import { type Options, parseOptions } from "./options.js";
import { createLocator } from "./request/locate.js";
import type { Request } from "./request/read-request.js";
import { formatDiagnostic } from "./rule/diagnostic.js";
import { readRules, type ServiceRules } from "./rule/read-rules.js";
import { messageOf } from "./text.js";

/** Turns a request into modules, or into a response that has only an error. */
export function runPlugin(request: Request, warn: (text: string) => void): CodeGeneratorResponse {
  try {
    const options = parseOptions(request.proto.parameter);
    let services: ServiceRules[] | undefined;
    const generate = (schema: Schema, target: Target): void => {
      services ??= checkedRules(schema, request, options, warn);
      for (const service of services) emitModule(schema, target, service, options);
    };
    return createEcmaScriptPlugin({
      name: pluginName,
      version: `v${pluginVersion}`,
      // Replaces protoplugin's default target, and leaves the preamble's parameter as it was typed.
      parseOptions: () => ({ targets: options.targets }),
      generateTs: generate,
      generateJs: generate,
      generateDts: generate,
    }).run(request.proto);
  } catch (error) {
    return errorResponse(messageOf(error));
  }
}

/** Reads the rules, passes on their warnings, and throws all their errors as one. */
function checkedRules(
  schema: Schema,
  request: Request,
  { strict }: Options,
  warn: (text: string) => void,
): ServiceRules[] {
  const { services, diagnostics } = readRules(schema.files, schema.allFiles);
  const locate = createLocator(request);
  const errors: string[] = [];
  for (const diagnostic of diagnostics) {
    const severity = strict ? "error" : diagnostic.severity;
    const position = locate(diagnostic.method.parent.file.proto.name, diagnostic.sourcePath);
    const text = formatDiagnostic({ ...diagnostic, severity }, position);
    if (severity === "error") errors.push(text);
    else warn(text);
  }
  if (errors.length > 0) throw new Error(errors.join("\n"));
  return services;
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
