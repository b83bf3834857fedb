import { readFileSync } from "node:fs";
import { messageOf } from "./text.js";

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new Error(`cannot read ${path}: ${messageOf(error)}`);
  }
}

/** Typed text, with LF line ends. Windows tools may add a byte-order mark, or use UTF-16. */
export function decodeText(bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString("hex");
  if (mark === "feff") bytes.subarray(0, bytes.length & ~1).swap16();
  const encoding = mark === "feff" || mark === "fffe" ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}
