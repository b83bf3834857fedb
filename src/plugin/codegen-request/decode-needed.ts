// A compiler sends every message of every imported file, but a header depends on only a few fields.
// Decoding just those halves the plugin's memory on large inputs. This file decides what is needed.
//
// It keeps:
// - the services of the files to generate, or with an index of all files, each RPC with only its
//   routing and http options;
// - the extensions that declare those two options, with their types;
// - of a request type, the fields that its URL variables or a wildcard name, with their namesakes
//   and the other members of their oneofs. That covers nearly all RPCs. If such a variable has a
//   mistake, or the RPC has any other kind of rule, the request type is kept whole, with every type
//   that it refers to.
//
// It leaves out all other types, fields and options, the response types and the imports. A file of
// which nothing is left is dropped. Source info stays encoded until a diagnostic needs it (read.ts).
//
// That is safe because a rule reaches a field only by a path from the request type, and because a
// diagnostic, which may list or suggest other fields, always sees the whole type. The later stages
// get valid descriptors, and do not know the difference. decode-needed.slow.test.ts holds them to
// the same output and diagnostics as for the whole request.
import { fromBinary, mergeFromBinary } from "@bufbuild/protobuf";
import {
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  type MethodDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import { annotationNames, optionFields } from "../../rules/annotations.js";
import { parseHttpVariables } from "../../rules/path-template/http-variables.js";
import { EncodedType, nameIn, TypeScope } from "./encoded-types.js";
import { NeededTypes } from "./needed-types.js";
import type { CodegenRequest, EncodedCodegenRequest } from "./read.js";
import { FieldCursor } from "./wire-fields.js";

const fileFields = FileDescriptorProtoSchema.field;
const fieldsThatModulesUse = new Set(
  [fileFields.name, fileFields.package, fileFields.syntax, fileFields.edition].map(
    ({ number }) => number,
  ),
);

/** `otherFields` tells of the rules that are not in the protos, by an RPC's full name. */
export function decodeNeeded(
  { proto, sourceInfo, files }: EncodedCodegenRequest,
  otherFields: (rpc: string) => string[] | "any",
  needsImports: boolean,
): CodegenRequest {
  const toGenerate = new Set(proto.fileToGenerate);
  const types = new NeededTypes();
  const outlines = Array.from(files, ([name, bytes]) =>
    outline(bytes, needsImports || toGenerate.has(name), types),
  );
  const numberOf = (name: string): number | undefined =>
    outlines.flatMap(({ file }) => file.extension).find((one) => one.name === name)?.number;
  const [routing, http] = [numberOf("routing"), numberOf("http")];

  for (const { file } of outlines) {
    for (const { extendee, typeName } of file.extension) {
      types.keepName(extendee);
      types.keepWhole(typeName);
    }
    for (const service of file.service) {
      for (const method of service.method) {
        const rpc = `${file.package && `${file.package}.`}${service.name}.${method.name}`;
        const options =
          method.options?.$unknown?.filter(({ no }) => no === routing || no === http) ?? [];
        if (method.options) method.options.$unknown = options;
        const paths = otherFields(rpc);
        const isSimple = paths !== "any" && !options.some(({ no }) => no === routing);
        if (isSimple) for (const path of paths) types.keepPath(method.inputType, path);
        keepRequestType(
          method,
          isSimple ? options.filter(({ no }) => no === http) : undefined,
          types,
        );
      }
    }
  }

  proto.protoFile = outlines
    .filter(
      ({ file, scope }) =>
        toGenerate.has(file.name) ||
        scope.kept.length + file.extension.length + file.service.length > 0,
    )
    .map(({ file, scope }) => {
      const { nestedType, enumType } = scope.decodeTypes();
      return Object.assign(file, { messageType: nestedType, enumType });
    });
  files.clear();
  return { proto, sourceInfo };
}

/** A file without its types and imports. Its types are added to `types`, still encoded. */
function outline(
  bytes: Buffer,
  needsServices: boolean,
  types: NeededTypes,
): { file: FileDescriptorProto; scope: TypeScope } {
  const scope = new TypeScope();
  const parts: Buffer[] = [];
  const inside: [string, EncodedType][] = [];
  let options: Buffer | undefined;
  for (const at = new FieldCursor(bytes); at.next(); ) {
    const isEnum = at.number === fileFields.enumType.number;
    if (isEnum || at.number === fileFields.messageType.number) {
      inside.push([nameIn(at.inside()), new EncodedType(at, isEnum, scope)]);
    } else if (at.number === fileFields.options.number) options = at.field();
    else if (
      fieldsThatModulesUse.has(at.number) ||
      (at.number === fileFields.service.number && needsServices) ||
      at.number === fileFields.extension.number
    ) {
      parts.push(at.field());
    }
  }
  const file = fromBinary(FileDescriptorProtoSchema, Buffer.concat(parts));
  // Only editions have options that matter, which are their features.
  if (options && file.syntax === "editions")
    mergeFromBinary(FileDescriptorProtoSchema, file, options);
  const prefix = file.package ? `.${file.package}.` : ".";
  file.extension = file.extension.filter(({ name }) =>
    annotationNames.includes(prefix.slice(1) + name),
  );
  for (const [name, type] of inside) types.add(prefix + name, type);
  return { file, scope };
}

/** `http` has the encoded http options of an RPC with no other rule. */
function keepRequestType(
  method: MethodDescriptorProto,
  http: { data: Uint8Array }[] | undefined,
  types: NeededTypes,
): void {
  const { inputType } = method;
  // No rule reads the response, so its type need not be there.
  method.outputType = inputType;
  types.keepName(inputType);
  const isEnough = http?.every(({ data }) =>
    urlsIn(FieldCursor.onLengthPrefixed(data))
      .flatMap(parseHttpVariables)
      .every(
        (variable) => "fieldPath" in variable && types.keepPath(inputType, variable.fieldPath),
      ),
  );
  if (!isEnough) types.keepWhole(inputType);
}

/** Every string of an encoded `HttpRule`. Those that are not URL patterns have no variables. */
function urlsIn(rule: FieldCursor): string[] {
  const urls: string[] = [];
  while (rule.next()) {
    const isMessage =
      rule.number === optionFields.custom || rule.number === optionFields.additionalBindings;
    urls.push(...(isMessage ? urlsIn(rule.inside()) : [rule.text()]));
  }
  return urls;
}
