import { readFileSync } from "node:fs";
import { getBOMEncoding } from "@exodus/bytes/encoding-lite.js";
import { messageOf } from "./errors.js";

export function readText(path: string, decode = decodeText): string {
  try {
    return decode(readFileSync(path));
  } catch (error) {
    throw new Error(`cannot read ${path}: ${messageOf(error)}`);
  }
}

/** Typed text, with LF line ends. Windows tools may add a byte-order mark, or use UTF-16. */
export function decodeText(bytes: Buffer, fatal = false): string {
  const encoding = getBOMEncoding(bytes) ?? "utf-8";
  return new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
}

/** Like `decodeText`, for text in which a misread character would change a result. */
export function decodeExactly(bytes: Buffer): string {
  try {
    return decodeText(bytes, true);
  } catch {
    throw new Error("the text is not in UTF-8 or UTF-16; save it as UTF-8");
  }
}
