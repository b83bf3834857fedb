import { readSync, writeSync } from "node:fs";

// Reading and writing the descriptors directly is much faster than Node.js's streams, which also
// take some milliseconds to load. The streams remain for a descriptor that does not block.

/** Each chunk is overwritten by the next. */
export async function* readStandardInput(): AsyncGenerator<Uint8Array> {
  const chunk = Buffer.allocUnsafeSlow(256 * 1024);
  try {
    for (let length = readSync(0, chunk); length > 0; length = readSync(0, chunk)) {
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // On Windows, the end of a pipe is an error.
    if (code === "EOF") return;
    if (code !== "EAGAIN") throw error;
    yield* process.stdin;
  }
}

export async function writeStandardOutput(pieces: Iterable<Uint8Array>): Promise<void> {
  for (const bytes of pieces) {
    let written = 0;
    try {
      while (written < bytes.length) written += writeSync(1, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await new Promise<void>((resolve, reject) => {
        process.stdout.once("error", reject).write(bytes.subarray(written), (failure) => {
          if (failure) return;
          process.stdout.off("error", reject);
          resolve();
        });
      });
    }
  }
}
