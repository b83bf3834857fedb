import type { Http2Stream } from "./http2-types.js";

/**
 * With a wide window, a server can finish a call long before the caller has read it. The server
 * then sees an idle connection and may close it, and Node.js would throw the rest away. So a
 * finished response is taken out of its stream, which can then close. An unfinished one is not
 * read ahead, so the window still holds the server back.
 */
export function readAheadWhenFinished(stream: Http2Stream): void {
  let rest: Uint8Array[] | undefined;
  stream.on("trailers", () => {
    rest = [];
    for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) rest.push(chunk);
    // The caller is still sending, and not every server resets such a stream.
    if (!stream.writableFinished) stream.destroy();
  });

  const inStream: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]();
  const next = async (): Promise<IteratorResult<Uint8Array>> => {
    try {
      const result = await inStream.next();
      if (!result.done) return result;
    } catch (error) {
      if (rest === undefined) throw error;
    }
    const value = rest?.shift();
    return value ? { done: false, value } : { done: true, value };
  };
  // Connect reads a stream only through its iterator.
  Object.assign(stream, { [Symbol.asyncIterator]: () => ({ next }) });
  ignoreCancelledWrite(stream);
}

/** When a stream closes, Node.js 24 fails a waiting write, and Connect would drop the response. */
function ignoreCancelledWrite(stream: Http2Stream): void {
  type Done = (error?: (Error & { code?: string }) | null) => void;
  const write = stream.write.bind(stream);
  Object.assign(stream, {
    write(chunk: Uint8Array, encoding: "binary", done: Done): boolean {
      const onWritten: Done = (error) => done(error?.code === "ECANCELED" ? null : error);
      return write(chunk, encoding, onWritten);
    },
  });
}

/** A chunk is a slice of the socket's read buffer, and would keep all of that while it waits. */
export function copyWaitingChunks(stream: Http2Stream): void {
  const push = stream.push.bind(stream);
  stream.push = (chunk: Uint8Array | null): boolean =>
    push(chunk && stream.readableLength > 0 ? new Uint8Array(chunk) : chunk);
}
