import { readFileSync } from "node:fs";
import { messageOf } from "../text.js";

/** Reads a file that a person typed. Windows tools save with a byte-order mark, or as UTF-16. */
export function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${messageOf(error)}`);
  }
  const mark = bytes.subarray(0, 2).toString("hex");
  if (mark === "feff") bytes.swap16();
  return new TextDecoder(mark === "feff" || mark === "fffe" ? "utf-16le" : "utf-8").decode(bytes);
}
