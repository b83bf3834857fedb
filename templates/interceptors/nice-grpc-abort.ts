import { afterCallStart } from "../limits.js";

/**
 * Gives a `signal` that aborts when `source` does, but not while grpc-js is starting the call. After
 * a wait, that is just when a caller may cancel. nice-grpc takes an iterator from its requests as
 * it makes the call, so `stream` shows when the start begins.
 */
export function relayAbort<Message>(
  source: AbortSignal,
  requests: AsyncIterable<Message>,
): { signal: AbortSignal; stream: AsyncIterable<Message>; stop(): void } {
  const controller = new AbortController();
  const { signal } = controller;
  let starting = 0;
  const relay = (): void => {
    if (!source.aborted || starting > 0) return;
    // Before nice-grpc 2.2, a bidi call misses an abort that came before it was made.
    if (signal.aborted) signal.dispatchEvent(new Event("abort"));
    else controller.abort(source.reason);
  };
  source.addEventListener("abort", relay);
  const iterate = (): AsyncIterator<Message> => {
    starting++;
    afterCallStart(() => {
      starting--;
      relay();
    });
    return requests[Symbol.asyncIterator]();
  };
  return {
    signal,
    stream: { [Symbol.asyncIterator]: iterate },
    stop: () => source.removeEventListener("abort", relay),
  };
}
