export type Peeked<Message> = {
  /** Absent if the stream is empty, or if the signal aborted the wait. */
  first: Message | undefined;
  /** Still begins with the first message. */
  stream: AsyncIterable<Message>;
  /** Closes the source, unless somebody has begun to read `stream` and so will. */
  release(): void;
};

/** Waits for the first message of a stream. Throws what the stream throws. */
export async function peek<Message>(
  stream: AsyncIterable<Message>,
  signal: AbortSignal | undefined,
): Promise<Peeked<Message>> {
  if (signal?.aborted) return { first: undefined, stream, release() {} };
  const source = stream[Symbol.asyncIterator]();
  const unread = [source.next()];
  let stopWaiting = (): void => {};
  const aborted = new Promise<undefined>((resolve) => {
    stopWaiting = () => resolve(undefined);
  });
  signal?.addEventListener("abort", stopWaiting);
  const result = await Promise.race([unread[0], aborted]).finally(() =>
    signal?.removeEventListener("abort", stopWaiting),
  );

  // Not a generator, which would hold back return() and throw() while it waits for a message.
  const iterator: AsyncIterator<Message> = { next: () => unread.pop() ?? source.next() };
  if (source.return) iterator.return = source.return.bind(source);
  if (source.throw) iterator.throw = source.throw.bind(source);
  return {
    first: result?.done ? undefined : result?.value,
    stream: { [Symbol.asyncIterator]: () => iterator },
    release() {
      if (unread.length > 0) source.return?.().catch(() => {});
    },
  };
}
