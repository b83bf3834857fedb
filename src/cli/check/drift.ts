import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { pluginName } from "../../support/identity.js";
import { statOf } from "../files-under.js";
import { hasOurPreamble } from "./preamble.js";

/** How a file differs from what would be generated. Paths are absolute. */
export interface Drift {
  kind: "stale" | "missing" | "orphan" | "partial" | "foreign" | "clash";
  path: string;
  /** Those of a text file that exists. */
  texts?: { actual: string; expected: string };
  /** What the report says below the file's name, and what at its end. */
  details?: string[];
  advice?: string[];
}

/** The drift of a file of which the run has a fresh `copy`. */
export type Difference = Drift & { copy: string };

const foreign: Omit<Drift, "path"> = {
  kind: "foreign",
  details: [
    `${pluginName} did not write this file, and generating would overwrite it.`,
    "If it is a generated file that has lost its first lines, delete it.",
  ],
};

/** Compares the repository's file at `path` with the fresh `copy` of it. */
export function compareFile(path: string, copy: string): Difference | undefined {
  const stale: Difference = { kind: "stale", path, copy };
  const stats = statOf(path);
  if (stats === undefined) return { kind: "missing", path, copy };
  if (!stats.isFile()) return hasOurPreamble(copy) ? { ...stale, ...foreign } : stale;

  const actualBytes = readFileSync(path);
  const freshBytes = readFileSync(copy);
  if (actualBytes.equals(freshBytes)) return undefined;
  if (freshBytes.includes(0) || !isUtf8(freshBytes)) return stale;

  const actual = actualBytes.toString().replaceAll("\r\n", "\n");
  const expected = freshBytes.toString().replaceAll("\r\n", "\n");
  if (actual === expected || asFromLf(actualBytes) === asFromLf(freshBytes)) return undefined;

  // An empty file has nothing to lose, and we cannot tell who wrote the file of another plugin.
  const isForeign = actual !== "" && hasOurPreamble(copy) && !hasOurPreamble(path);
  return { ...stale, texts: { actual, expected }, ...(isForeign && foreign) };
}

/** In a proto with CRLF, protoc-gen-es takes an empty line of a comment for text, and indents it. */
function asFromLf(bytes: Buffer): string {
  return bytes.toString().replace(/((?<=\*) )?\r\n/g, "\n");
}
