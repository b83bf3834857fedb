import { create, fromBinary, mergeFromBinary } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import {
  type CodeGeneratorRequest,
  CodeGeneratorRequestSchema,
  FileDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";

export interface Request {
  /** Has no source info, so comments in a proto cannot reach the output. */
  proto: CodeGeneratorRequest;
  /** Each file's `SourceCodeInfo`, still encoded, since only a diagnostic needs it. */
  sourceInfo: Map<string, Uint8Array>;
}

const { protoFile, sourceFileDescriptors } = CodeGeneratorRequestSchema.field;
const { sourceCodeInfo } = FileDescriptorProtoSchema.field;

/**
 * Decodes a request without its source info and its second copy of each file, which are most of
 * its bytes. Throws when the bytes are no request.
 */
export function readRequest(bytes: Uint8Array): Request {
  const proto = create(CodeGeneratorRequestSchema);
  const sourceInfo = new Map<string, Uint8Array>();
  for (const { number, start, end } of fieldsOf(bytes)) {
    const field = bytes.subarray(start, end);
    if (number === protoFile.number) {
      const file = payloadOf(field);
      const info = fieldsOf(file).find((field) => field.number === sourceCodeInfo.number);
      const descriptor = fromBinary(FileDescriptorProtoSchema, file.subarray(0, info?.start));
      if (info !== undefined) {
        mergeFromBinary(FileDescriptorProtoSchema, descriptor, file.subarray(info.end));
        sourceInfo.set(descriptor.name, payloadOf(file.subarray(info.start, info.end)));
      }
      proto.protoFile.push(descriptor);
    } else if (number !== sourceFileDescriptors.number) {
      mergeFromBinary(CodeGeneratorRequestSchema, proto, field);
    }
  }
  if (proto.fileToGenerate.length === 0) throw new Error("it names no file to generate");
  const present = new Set(proto.protoFile.map((file) => file.name));
  const missing = proto.fileToGenerate.find((name) => !present.has(name));
  if (missing !== undefined) throw new Error(`it has no descriptor for ${missing}`);
  return { proto, sourceInfo };
}

/** Where each field of a message lies, tag included. */
function fieldsOf(message: Uint8Array): { number: number; start: number; end: number }[] {
  const reader = new BinaryReader(message);
  const fields = [];
  while (reader.pos < reader.len) {
    const start = reader.pos;
    const [number, wireType] = reader.tag();
    reader.skip(wireType, number);
    fields.push({ number, start, end: reader.pos });
  }
  return fields;
}

function payloadOf(field: Uint8Array): Uint8Array {
  const reader = new BinaryReader(field);
  reader.tag();
  return reader.bytes();
}
