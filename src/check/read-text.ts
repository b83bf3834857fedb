import { readFileSync } from "node:fs";
import { messageOf } from "../text.js";

/** Reads a typed file with LF line ends. Windows tools may add a byte-order mark, or use UTF-16. */
export function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${messageOf(error)}`);
  }
  const mark = bytes.subarray(0, 2).toString("hex");
  if (mark === "feff") bytes.swap16();
  const encoding = mark === "feff" || mark === "fffe" ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}
