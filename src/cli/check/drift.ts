import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { statOf } from "../files-under.js";
import { hasOurPreamble } from "./preamble.js";

/** How a file differs from what would be generated. Paths are absolute. */
export type Drift =
  | { kind: "stale" | "foreign"; path: string; texts?: { actual: string; expected: string } }
  | { kind: "missing" | "orphan"; path: string }
  | { kind: "clash"; path: string; plugin: string; proto: string }
  | { kind: "partial"; path: string; lacks: string[]; advice: string[] };

/** Compares the repository's file at `path` with the fresh `copy` of it. */
export function compareFile(path: string, copy: string): Drift | undefined {
  const stats = statOf(path);
  if (stats === undefined) return { kind: "missing", path };
  if (!stats.isFile()) return { kind: hasOurPreamble(copy) ? "foreign" : "stale", path };

  const actualBytes = readFileSync(path);
  const freshBytes = readFileSync(copy);
  if (actualBytes.equals(freshBytes)) return undefined;
  if (freshBytes.includes(0) || !isUtf8(freshBytes)) return { kind: "stale", path };

  const actual = actualBytes.toString().replaceAll("\r\n", "\n");
  const expected = freshBytes.toString().replaceAll("\r\n", "\n");
  if (actual === expected || asFromLf(actualBytes) === asFromLf(freshBytes)) return undefined;

  // An empty file has nothing to lose, and we cannot tell who wrote the file of another plugin.
  const isForeign = actual !== "" && hasOurPreamble(copy) && !hasOurPreamble(path);
  return { kind: isForeign ? "foreign" : "stale", path, texts: { actual, expected } };
}

/** In a proto with CRLF, protoc-gen-es takes an empty line of a comment for text, and indents it. */
function asFromLf(bytes: Buffer): string {
  return bytes.toString().replace(/((?<=\*) )?\r\n/g, "\n");
}
