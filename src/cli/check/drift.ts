import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { statOf } from "../files-under.js";
import type { Run } from "../toolchain/plan.js";
import { hasOurPreamble } from "./preamble.js";

/** Why a file of the repository is not current. Paths are absolute. */
export type Drift = Difference | Orphan | Nested | PartialIndex | Clash;

/** A file that the run wrote, and that the repository does not have in the same form. */
export type Difference =
  | { kind: "missing"; path: string }
  | { kind: "stale"; path: string; texts?: Texts }
  /** This plugin did not write the file that is there, and generating would overwrite it. */
  | { kind: "foreign"; path: string; texts?: Texts };

/** Both forms of a file, if it is text. */
export interface Texts {
  actual: string;
  expected: string;
}

/** A generated file that nothing generates any more. */
export interface Orphan {
  kind: "orphan";
  path: string;
}

/** A generated file that buf would delete, in a folder that was or is the `out` of some command. */
export interface Nested {
  kind: "nested";
  path: string;
  /** That folder. */
  root: string;
}

/** An index that lacks some of the modules beside it. */
export interface PartialIndex {
  kind: "partial";
  path: string;
  lacks: string[];
  advice: string[];
  /** If not, generating would write a partial index again, until the user follows the advice. */
  isFixedByGenerating: boolean;
}

/** A file of the index that the message plugin of `library` writes too, for `proto`. */
export interface Clash {
  kind: "clash";
  path: string;
  library: string;
  proto: string;
}

/** Whether generating would fail, destroy a file or leave this one as it is, until the user acts. */
export function needsDecision(file: Drift): boolean {
  if (file.kind === "partial") return !file.isFixedByGenerating;
  return file.kind === "foreign" || file.kind === "clash" || file.kind === "nested";
}

/** A file's path in the repository, and that of its fresh copy. */
export type Copy = [path: string, copy: string];

export function copiesOf(differences: Difference[], run: Run): Copy[] {
  const paths = new Set(differences.map(({ path }) => path));
  return [...run.files].filter(([path]) => paths.has(path));
}

/** Compares the repository's file at `path` with the fresh `copy` of it. */
export function compareFile(path: string, copy: string): Difference | undefined {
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
