import { type RpcOutputStream, RpcOutputStreamController } from "@protobuf-ts/runtime-rpc";

export type DeferredStream = { stream: RpcOutputStream; follow(source: RpcOutputStream): void };

/**
 * Stands in for the responses of a call that is not open yet. Copying them into another stream
 * would leak, since the real one keeps each message until its own iterator takes it
 * (`RpcOutputStreamController.pushIt` in rpc-output-stream.ts). So listeners are added to the real
 * stream. They must miss no event, so `follow` is called as the call opens, before `source` resolves.
 */
export function deferStream(source: Promise<RpcOutputStream>): DeferredStream {
  let followed: RpcOutputStream | undefined;
  const waiting = new Set<(stream: RpcOutputStream) => void>();
  const follow = (stream: RpcOutputStream): void => {
    followed = stream;
    for (const add of waiting) add(stream);
  };
  source.catch((error) => {
    const failed = new RpcOutputStreamController();
    follow(failed);
    failed.notifyError(error);
  });
  const listen = (add: (stream: RpcOutputStream) => () => void): (() => void) => {
    if (followed) return add(followed);
    const addLater = (stream: RpcOutputStream): void => {
      remove = add(stream);
    };
    let remove = (): void => void waiting.delete(addLater);
    waiting.add(addLater);
    return () => remove();
  };
  return {
    follow,
    stream: {
      onNext: (listener) => listen((stream) => stream.onNext(listener)),
      onMessage: (listener) => listen((stream) => stream.onMessage(listener)),
      onError: (listener) => listen((stream) => stream.onError(listener)),
      onComplete: (listener) => listen((stream) => stream.onComplete(listener)),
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
