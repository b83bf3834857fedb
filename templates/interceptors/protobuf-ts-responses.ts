import type { RpcOutputStream } from "@protobuf-ts/runtime-rpc";

export type DeferredStream = { stream: RpcOutputStream; follow(source: RpcOutputStream): void };

/**
 * Stands in for the responses of a call that is not open yet. Copying them into another stream
 * would leak, since the real one keeps each message until its own iterator takes it
 * (`RpcOutputStreamController.pushIt` in rpc-output-stream.ts). Listeners must miss no event, so
 * `follow` is called as the call opens, before `source` resolves.
 */
export function deferStream(source: Promise<RpcOutputStream>): DeferredStream {
  type Listener = Parameters<RpcOutputStream["onNext"]>[0];
  const listeners = new Set<{ listener: Listener }>();
  const notify: Listener = (...event) => {
    for (const { listener } of Array.from(listeners)) listener(...event);
  };
  source.catch((error) => notify(undefined, error, false));
  const onNext = (listener: Listener): (() => void) => {
    const entry = { listener };
    listeners.add(entry);
    return () => listeners.delete(entry);
  };
  return {
    follow: (stream) => stream.onNext(notify),
    stream: {
      onNext,
      onMessage: (listener) => onNext((message) => message && listener(message)),
      onError: (listener) => onNext((_, error) => error && listener(error)),
      onComplete: (listener) => onNext((_, __, isComplete) => isComplete && listener()),
      [Symbol.asyncIterator]() {
        const iterator = source.then((stream) => stream[Symbol.asyncIterator]());
        iterator.catch(() => {});
        return {
          next: async () => (await iterator).next(),
          return: async (value) => (await iterator).return?.(value) ?? { done: true, value },
        };
      },
    },
  };
}
