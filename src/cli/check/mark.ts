import { readGeneratedFile, readStart, rootByProto } from "./preamble.js";

/** What a file says in the comment by which its generator, whichever that is, has marked it. */
export interface Mark {
  path: string;
  /** The import path of the proto that the comment names. */
  proto: string | undefined;
  /** The `out` that the file was written to, if its path and its comment show that. */
  root: string | undefined;
}

/** What may stand before a file's first line of code. In Markdown, `#` begins a heading. */
const opening = /^(?:\s*(?:\/\/.*|\/\*[\s\S]*?\*\/|<!--[\s\S]*?-->|(?:#|--|<\?|.use strict).*))*/;

/** Gives nothing for a file without a mark. `copy` is read in place of `path`, if given. */
export function readMark(path: string, copy = path): Mark | undefined {
  const text = readStart(copy);
  const comments =
    opening.exec(path.endsWith(".md") ? text.replace(/^#.*/ms, "") : text)?.[0] ?? "";
  if (!/@generated|Code generated|DO NOT EDIT/.test(comments)) return undefined;
  const proto = /(?:from (?:protobuf )?file "?|source: )(.+?\.proto)\b(?![./])/.exec(comments)?.[1];
  const byProto = proto === undefined ? undefined : rootByProto(path, proto);
  return { path, proto, root: readGeneratedFile(path, copy)?.root ?? byProto };
}
