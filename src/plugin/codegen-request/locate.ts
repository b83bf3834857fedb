import { fromBinary } from "@bufbuild/protobuf";
import { SourceCodeInfoSchema } from "@bufbuild/protobuf/wkt";
import type { Place } from "../../support/diagnostic.js";
import type { CodegenRequest } from "./read.js";

/** Turns a source path into a position, decoding a file's source info when it is first needed. */
export function createLocator({ sourceInfo }: CodegenRequest): (place: Place) => Place {
  const files = new Map<string, Map<string, number[]>>();
  return (place) => {
    const { file, at } = place;
    if (!Array.isArray(at)) return place;
    const spans = files.get(file) ?? indexSpans(sourceInfo.get(file));
    files.set(file, spans);
    // Compilers differ in how far into an option they record positions.
    for (let length = at.length; length > 0; length--) {
      const [line, column] = spans.get(at.slice(0, length).join()) ?? [];
      if (line === undefined || column === undefined) continue;
      return { file, at: { line: line + 1, column: column + 1 } };
    }
    return { file };
  };
}

function indexSpans(encoded: Uint8Array = new Uint8Array()): Map<string, number[]> {
  const { location } = fromBinary(SourceCodeInfoSchema, encoded);
  // Reversed, so that the first of several locations with one path stays.
  return new Map(location.reverse().map(({ path, span }) => [path.join(), span]));
}
