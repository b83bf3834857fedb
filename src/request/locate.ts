import { fromBinary } from "@bufbuild/protobuf";
import { SourceCodeInfoSchema } from "@bufbuild/protobuf/wkt";
import type { Request } from "./read-request.js";

/** Counted from one. */
export interface Position {
  line: number;
  column: number;
}

export type Locate = (fileName: string, sourcePath: number[]) => Position | undefined;

/** Finds positions in a request's source info, decoding a file's when it is first asked about. */
export function createLocator({ sourceInfo }: Request): Locate {
  const files = new Map<string, Map<string, number[]>>();
  return (fileName, sourcePath) => {
    const spans = files.get(fileName) ?? indexSpans(sourceInfo.get(fileName));
    files.set(fileName, spans);
    // Compilers differ in how far into an option they record positions.
    for (let length = sourcePath.length; length > 0; length--) {
      const [line, column] = spans.get(sourcePath.slice(0, length).join()) ?? [];
      if (line !== undefined && column !== undefined) return { line: line + 1, column: column + 1 };
    }
    return undefined;
  };
}

function indexSpans(encoded: Uint8Array = new Uint8Array()): Map<string, number[]> {
  const { location } = fromBinary(SourceCodeInfoSchema, encoded);
  // Reversed, so that the first of several locations with one path stays.
  return new Map(location.reverse().map(({ path, span }) => [path.join(), span]));
}
