import { create, fromBinary, mergeFromBinary } from "@bufbuild/protobuf";
import {
  type CodeGeneratorRequest,
  CodeGeneratorRequestSchema,
  FileDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { fieldsOf, streamFields } from "./wire-fields.js";

export interface Request {
  /** Has no source info, so comments in a proto cannot reach the output. */
  proto: CodeGeneratorRequest;
  /** The `SourceCodeInfo` of files with services, still encoded: only a diagnostic needs it. */
  sourceInfo: Map<string, Uint8Array>;
}

const { protoFile, sourceFileDescriptors } = CodeGeneratorRequestSchema.field;
const { sourceCodeInfo } = FileDescriptorProtoSchema.field;

/**
 * Decodes a request without its source info and its second copy of each file, which are most of
 * its bytes. Throws when the bytes are no request.
 */
export async function readRequest(input: AsyncIterable<Uint8Array>): Promise<Request> {
  const proto = create(CodeGeneratorRequestSchema);
  const sourceInfo = new Map<string, Uint8Array>();
  for await (const { number, bytes, payload } of streamFields(input)) {
    if (number === protoFile.number) {
      const fields = fieldsOf(payload);
      const info = fields.find((field) => field.number === sourceCodeInfo.number);
      // A copy, since a descriptor's options keep alive the buffer that they were read from.
      const rest = Buffer.concat(
        fields.filter((field) => field !== info).map(({ bytes }) => bytes),
      );
      const file = fromBinary(FileDescriptorProtoSchema, rest);
      proto.protoFile.push(file);
      if (info && file.service.length > 0) sourceInfo.set(file.name, info.payload);
    } else if (number !== sourceFileDescriptors.number) {
      mergeFromBinary(CodeGeneratorRequestSchema, proto, bytes);
    }
  }
  if (proto.fileToGenerate.length === 0) throw new Error("it names no file to generate");
  const present = new Set(proto.protoFile.map((file) => file.name));
  const missing = proto.fileToGenerate.find((name) => !present.has(name));
  if (missing !== undefined) throw new Error(`it has no descriptor for ${missing}`);
  return { proto, sourceInfo };
}
