import type { DescFile, DescMethod, DescService } from "@bufbuild/protobuf";
import {
  FileDescriptorProtoSchema,
  MethodDescriptorProtoSchema,
  ServiceDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { Fault } from "../fault.js";
import { messageOf } from "../text.js";
import { type Annotation, findAnnotations, readAnnotation } from "./annotations.js";
import type { Diagnostic } from "./diagnostic.js";
import { explicitKeys } from "./explicit-keys.js";
import { implicitKeys } from "./implicit-keys.js";
import type { Report, Rule } from "./rule.js";

export interface ServiceRules {
  service: DescService;
  rules: Rule[];
}

/** The rule of every RPC in `files`. With an error among the diagnostics, they are incomplete. */
export function readRules(
  files: readonly DescFile[],
  allFiles: readonly DescFile[],
): { services: ServiceRules[]; diagnostics: Diagnostic[] } {
  const annotations = findAnnotations(allFiles);
  const diagnostics: Diagnostic[] = [];
  const services = files.flatMap((file) =>
    file.services.map((service, serviceIndex) => ({
      service,
      rules: service.methods.map((method, methodIndex) =>
        readRule(method, annotations, (severity, path, fault) => {
          const sourcePath = [...optionsPath(serviceIndex, methodIndex), ...path];
          diagnostics.push({ severity, method, sourcePath, fault });
        }),
      ),
    })),
  );
  return { services, diagnostics };
}

function readRule(method: DescMethod, annotations: Annotation[], report: Report): Rule {
  let annotation: ReturnType<typeof readAnnotation>;
  try {
    annotation = readAnnotation(method, annotations);
  } catch (error) {
    const cause = `its option cannot be decoded: ${messageOf(error)}`;
    report("error", [], new Fault(cause, "Write the strings of the option in UTF-8."));
  }
  if (annotation === undefined) return { method, option: undefined, keys: [] };
  const { name, extension, value } = annotation;
  const readKeys = name === "google.api.routing" ? explicitKeys : implicitKeys;
  const keys = readKeys(method.input, value, (severity, path, fault) =>
    report(severity, [extension.number, ...path], fault),
  );
  return { method, option: name, keys };
}

function optionsPath(serviceIndex: number, methodIndex: number): number[] {
  return [
    FileDescriptorProtoSchema.field.service.number,
    serviceIndex,
    ServiceDescriptorProtoSchema.field.method.number,
    methodIndex,
    MethodDescriptorProtoSchema.field.options.number,
  ];
}
