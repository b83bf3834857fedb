import {
  create,
  createFileRegistry,
  type DescFile,
  fromBinary,
  mergeFromBinary,
} from "@bufbuild/protobuf";
import {
  type CodeGeneratorRequest,
  CodeGeneratorRequestSchema,
  FileDescriptorProtoSchema,
  FileDescriptorSetSchema,
  SourceCodeInfo_LocationSchema,
} from "@bufbuild/protobuf/wkt";
import { type FieldCursor, streamFields } from "./wire-fields.js";

/** What a compiler sends to a plugin. A plain "request" is always the message of an RPC. */
export interface CodegenRequest {
  /** Has no source info, so comments in a proto cannot reach the output. */
  proto: CodeGeneratorRequest;
  /** The `SourceCodeInfo` of each file's services, still encoded: only a diagnostic needs it. */
  sourceInfo: Map<string, Uint8Array>;
}

const requestFields = CodeGeneratorRequestSchema.field;
const pathTag = (SourceCodeInfo_LocationSchema.field.path.number << 3) | 2;
const fileFields = FileDescriptorProtoSchema.field;

/**
 * Leaves out most of the source info and the second copy of each file, which are most of the bytes.
 * Throws if the input is not a CodeGeneratorRequest.
 */
export async function readCodegenRequest(
  input: AsyncIterable<Uint8Array>,
): Promise<CodegenRequest> {
  const proto = create(CodeGeneratorRequestSchema);
  const codegenRequest: CodegenRequest = { proto, sourceInfo: new Map() };
  await streamFields(input, (field) => {
    if (field.number === requestFields.protoFile.number) addFile(field.inside(), codegenRequest);
    else if (field.number !== requestFields.sourceFileDescriptors.number) {
      mergeFromBinary(CodeGeneratorRequestSchema, proto, field.field());
    }
  });
  if (proto.fileToGenerate.length === 0) throw new Error("it names no file to generate");
  const described = new Set(proto.protoFile.map(({ name }) => name));
  const missing = proto.fileToGenerate.find((name) => !described.has(name));
  if (missing !== undefined) throw new Error(`it has no descriptor for ${missing}`);
  return codegenRequest;
}

/** The descriptors of the files to generate, and of those with all that they import. */
export function filesOf({ proto }: CodegenRequest): { files: DescFile[]; allFiles: DescFile[] } {
  const registry = createFileRegistry(create(FileDescriptorSetSchema, { file: proto.protoFile }));
  const files = proto.fileToGenerate.flatMap((name) => registry.getFile(name) ?? []);
  return { files, allFiles: [...registry.files] };
}

function addFile(fields: FieldCursor, { proto, sourceInfo }: CodegenRequest): void {
  const parts: Buffer[] = [];
  let locations: FieldCursor | undefined;
  while (fields.next()) {
    if (fields.number === fileFields.sourceCodeInfo.number) locations = fields.inside();
    else parts.push(fields.field());
  }
  const file = fromBinary(FileDescriptorProtoSchema, Buffer.concat(parts));
  proto.protoFile.push(file);
  if (locations && file.service.length > 0) sourceInfo.set(file.name, serviceLocations(locations));
}

/** A copy of the locations from the first that is in a service to the last. */
function serviceLocations(locations: FieldCursor): Buffer {
  const { bytes } = locations;
  let start: number | undefined;
  let end = 0;
  while (locations.next()) {
    // A location begins with its packed path: a tag, a length, and then the first number.
    const at = locations.valueStart;
    if (bytes[at] !== pathTag || bytes[at + 2] !== fileFields.service.number) continue;
    start ??= locations.start;
    end = locations.end;
  }
  return Buffer.from(bytes.subarray(start ?? 0, end));
}
