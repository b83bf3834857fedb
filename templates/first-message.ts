/**
 * A request stream whose first message has been read ahead, to compute the header from it. That
 * message, with the iterator that gave it, is the stream's head. A head is in one of four states:
 *
 *   unread ── `stream` is read ───────────────────────> taken
 *      ├───── `closeLater` ──> kept ── `peek` again ──> unread
 *      └───── `close`, or an abort while it is kept ──> closed
 *
 * - unread: The message waits for the client library, or for a later interceptor.
 * - taken: The reader owns the iterator, and closes it. `close` does nothing.
 * - kept: The attempt is over, but an earlier interceptor may retry. A retry gets the same head.
 * - closed: The iterator's `return()` was called. A retry iterates the stream anew, and fails if
 *   that gives nothing, as a finished generator does.
 */
export type Peeked<Message> = {
  /** Absent if the stream is empty, or if the signal aborted the wait. */
  first: Message | undefined;
  /** Takes the place of the original stream, and still begins with the first message. */
  stream: AsyncIterable<Message>;
  /** If nobody has read `stream`, closes the iterator that gave the first message. */
  close(): void;
  /** Like `close`, but only once the signal aborts. Until then, a retry gets the first message. */
  closeLater(): void;
};

/** An iterator, and the result of its first `next()` until that is passed on. */
export type StreamHead<Message> = {
  source: AsyncIterator<Message>;
  unread: Promise<IteratorResult<Message>>[];
  /** Whether it was closed with a message unread. */
  isLost?: boolean;
  stopClosing?: () => void;
};

/**
 * An attempt can fail before it reads its stream, and an earlier interceptor can then retry with
 * the same stream. A generator does not give its first message twice, so it is kept here.
 */
export const UNSENT_HEADS = /* @__PURE__ */ new WeakMap<object, StreamHead<unknown>>();

/** Waits for the first message of a stream. Throws what the stream throws. */
export async function peek<Message>(
  stream: AsyncIterable<Message>,
  signal: AbortSignal | undefined,
): Promise<Peeked<Message>> {
  if (signal?.aborted) return { first: undefined, stream, close() {}, closeLater() {} };
  const unsent = UNSENT_HEADS.get(stream) as StreamHead<Message> | undefined;
  unsent?.stopClosing?.();
  const kept = unsent?.unread.pop();
  const source = unsent && kept ? unsent.source : stream[Symbol.asyncIterator]();
  const head: StreamHead<Message> = { source, unread: [kept ?? source.next()] };

  let stopWaiting = (): void => {};
  const aborted = new Promise<undefined>((resolve) => {
    stopWaiting = () => resolve(undefined);
  });
  signal?.addEventListener("abort", stopWaiting);
  const result = await Promise.race([head.unread[0], aborted]).finally(() =>
    signal?.removeEventListener("abort", stopWaiting),
  );
  const isEmpty = result?.done === true;
  // An empty upload would report success.
  if (isEmpty && unsent?.isLost) throw new Error("a failed attempt has closed the request stream");
  UNSENT_HEADS.delete(stream);

  const close = (): void => {
    if (head.unread.pop() === undefined) return;
    head.isLost = !isEmpty;
    UNSENT_HEADS.set(stream, head);
    // A turn later, so that Connect's own `throw()` comes first and fails a pending write. A
    // hand-written `return()` may throw, or give no promise.
    Promise.resolve()
      .then(() => source.return?.())
      .catch(() => {});
  };
  return {
    first: result?.done ? undefined : result?.value,
    stream: { [Symbol.asyncIterator]: () => resumeIterator(stream, head) },
    close,
    closeLater() {
      if (signal?.aborted) return close();
      UNSENT_HEADS.set(stream, head);
      signal?.addEventListener("abort", close);
      head.stopClosing = () => signal?.removeEventListener("abort", close);
    },
  };
}

/**
 * The first of these iterators to be used goes on from `head`. Any other, such as that of a retry,
 * iterates the stream anew. A generator would hold back `return()` while it waits for a message.
 */
export function resumeIterator<Message>(
  stream: AsyncIterable<Message>,
  { source, unread }: StreamHead<Message>,
): AsyncIterator<Message> {
  let chosen: AsyncIterator<Message> | undefined;
  let first: Promise<IteratorResult<Message>> | undefined;
  const choose = (): AsyncIterator<Message> => {
    if (chosen) return chosen;
    first = unread.pop();
    chosen = first ? source : stream[Symbol.asyncIterator]();
    return chosen;
  };
  const iterator: AsyncIterator<Message> = {
    next() {
      const rest = choose();
      const result = first ?? rest.next();
      first = undefined;
      return result;
    },
  };
  for (const name of ["return", "throw"] as const) {
    if (!source[name]) continue;
    iterator[name] = (value) => (choose() as Required<AsyncIterator<Message>>)[name](value);
  }
  return iterator;
}
