import type { Http2Stream } from "./http2-types.js";

/**
 * With a wide window, a server can finish a call long before the caller has read it. The server
 * then sees an idle connection and may close it, and Node.js would throw the rest away. So a
 * finished response is taken out of its stream, which can then close. An unfinished one is not
 * read ahead, so the window still holds the server back. Node.js 26 still needs this.
 */
export function readAheadWhenFinished(stream: Http2Stream): void {
  let rest: Uint8Array[] | undefined;
  const finish = (): void => {
    rest = [];
    // With no size, Node.js 26 gives one frame at a time: https://github.com/nodejs/node/pull/60441
    const readAll = (): Uint8Array | null => stream.read(stream.readableLength || undefined);
    for (let chunk = readAll(); chunk !== null; chunk = readAll()) rest.push(chunk);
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
 * After a pause, a whole window is waiting, and Connect 2.4.1 decodes it without a break. A break
 * after each 64 KiB, the size of the default window, lets timers and an abort have their turn.
 */
function inSlices(next: NextChunk): NextChunk {
  const { setImmediate } = globalThis as unknown as { setImmediate(then: () => void): unknown };
  let unread: Uint8Array | undefined;
  let untilBreak = 65_536;
  return async () => {
    if (untilBreak === 0) {
      await new Promise<void>((resolve) => setImmediate(resolve));
      untilBreak = 65_536;
    }
    const chunk: Uint8Array | undefined = unread ?? (await next()).value;
    if (chunk === undefined) return { done: true, value: undefined };
    const value = chunk.subarray(0, untilBreak);
    unread = value.length < chunk.length ? chunk.subarray(value.length) : undefined;
    untilBreak -= value.length;
    return { done: false, value };
  };
}

/**
 * When a stream closes, Node.js 24 fails a waiting write, and Connect 2.4.1 would drop the response.
 * Node.js 26 does not, so this can go once no older version is supported.
 */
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
