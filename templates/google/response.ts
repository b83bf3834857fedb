import type { Http2Stream } from "./http2-types.js";

/**
 * With a wide window, a server can finish a call long before the caller has read it. The server
 * then sees an idle connection and may close it, and Node.js would throw the rest away. So a
 * finished response is taken out of its stream, which can then close. An unfinished one is not
 * read ahead, so the window still holds the server back.
 */
export function readAheadWhenFinished(stream: Http2Stream): void {
  let rest: Uint8Array[] | undefined;
  const finish = (): void => {
    rest = [];
    for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) rest.push(chunk);
    // The caller is still sending, and not every server resets such a stream.
    if (!stream.writableFinished) stream.destroy();
  };
  stream.on("trailers", finish);
  // A response that has only a status ends with its headers, which then have the flag END_STREAM.
  stream.on("response", (_headers: unknown, flags: number) => flags & 1 && finish());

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
  Object.assign(stream, { [Symbol.asyncIterator]: () => ({ next: inSlices(next) }) });
  ignoreCancelledWrite(stream);
}

type NextChunk = () => Promise<IteratorResult<Uint8Array>>;

/**
 * After a pause, a whole window comes as one chunk, and Connect decodes a chunk without a break.
 * Slices of the size of the default window let timers and an abort have their turn.
 */
function inSlices(next: NextChunk): NextChunk {
  const { setImmediate } = globalThis as unknown as { setImmediate(then: () => void): unknown };
  let unread: Uint8Array | undefined;
  return async () => {
    let chunk = unread;
    if (chunk === undefined) {
      const result = await next();
      if (result.done) return result;
      chunk = result.value;
    } else {
      await new Promise<void>((resolve) => setImmediate(resolve));
    }
    unread = chunk.length > 65_536 ? chunk.subarray(65_536) : undefined;
    return { done: false, value: unread ? chunk.subarray(0, 65_536) : chunk };
  };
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
