import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { statOf } from "../files-under.js";
import type { Formatter } from "./formatter.js";
import { hasOurPreamble } from "./preamble.js";

/** How a file differs from what would be generated. Paths are absolute. */
export type Drift =
  | { kind: "stale"; path: string; texts?: { actual: string; expected: string } }
  | { kind: "missing" | "orphan" | "foreign"; path: string }
  | { kind: "clash"; path: string; plugin: string; proto: string }
  | { kind: "partial"; path: string; lacks: string[]; advice: string[] };

/** Compares the repository's file at `path` with the fresh `copy` of it. */
export async function compareFile(
  path: string,
  copy: string,
  formatter: Formatter | undefined,
): Promise<Drift | undefined> {
  const stats = statOf(path);
  if (stats === undefined) return { kind: "missing", path };
  if (!stats.isFile()) return { kind: hasOurPreamble(copy) ? "foreign" : "stale", path };

  const actualBytes = readFileSync(path);
  const freshBytes = readFileSync(copy);
  if (actualBytes.equals(freshBytes)) return undefined;
  if (isBinary(freshBytes)) return { kind: "stale", path };

  const actual = withUnixLineEnds(actualBytes.toString());
  let expected = withUnixLineEnds(freshBytes.toString());
  if (actual !== expected && formatter) expected = withUnixLineEnds(await formatter(path, copy));
  if (actual === expected) return undefined;

  // An empty file has nothing to lose, and we cannot tell who wrote the file of another plugin.
  const isForeign = actual !== "" && hasOurPreamble(copy) && !hasOurPreamble(path);
  return isForeign
    ? { kind: "foreign", path }
    : { kind: "stale", path, texts: { actual, expected } };
}

function isBinary(bytes: Buffer): boolean {
  return bytes.includes(0) || !isUtf8(bytes);
}

function withUnixLineEnds(text: string): string {
  return text.replaceAll("\r\n", "\n");
}
