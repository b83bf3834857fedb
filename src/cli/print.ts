import { writeStandardOutput } from "../plugin/standard-streams.js";
import { messageOf } from "../support/errors.js";

/** What a write gives once its reader has gone. Windows has the last. */
const readerHasGone = ["EPIPE", "ECONNRESET", "EOF"];

/** Throws if the text is cut short, unless a reader such as `head` has stopped early. */
export async function print(lines: string[]): Promise<void> {
  const text = `${lines.join("\n")}\n`;
  try {
    // Node.js's stream ignores a partial write to a file, but only it can write to a Windows console.
    if (process.stdout.isTTY) process.stdout.write(text);
    else await writeStandardOutput([Buffer.from(text)]);
  } catch (error) {
    if (readerHasGone.includes((error as NodeJS.ErrnoException).code ?? "")) return;
    throw new Error(`cannot write to standard output: ${messageOf(error)}`);
  }
}
