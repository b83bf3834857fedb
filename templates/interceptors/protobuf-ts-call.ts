import {
  Deferred,
  type MethodInfo,
  RpcError,
  type RpcInputStream,
  type RpcOptions,
  type RpcOutputStream,
} from "@protobuf-ts/runtime-rpc";
import { type Limits, watchLimits } from "../limits.js";

export type DeferredState =
  | { name: "waiting"; unwatch(): void }
  | { name: "open"; requests: RpcInputStream<object>; cancel(): void }
  | { name: "ended" };

/** Opens a streaming call with its first message. `part` gives a promise of the call to come. */
export function deferCall<Call extends { requests: RpcInputStream<object> }>(
  method: MethodInfo,
  options: RpcOptions,
  open: (options: RpcOptions, first: object | undefined) => Call,
): {
  requests: RpcInputStream<object>;
  part<Value>(pick: (call: Call) => Value | Promise<Value>): Promise<Value>;
} {
  // In a box, since a call is a thenable, and a promise would wait for it to finish.
  const opened = new Deferred<{ call: Call }>();
  const { abort, timeout, callOptions } = options;
  // The time spent waiting counts towards the timeout.
  const deadline = typeof timeout === "number" ? new Date(Date.now() + timeout) : timeout;

  const end = (error: unknown): void => {
    if (state.name === "waiting") state.unwatch();
    state = { name: "ended" };
    abort?.removeEventListener("abort", cancel);
    opened.rejectPending(error);
  };
  const fail = (code: string, message: string): void => {
    const names = { serviceName: method.service.typeName, methodName: method.name };
    end(Object.assign(new RpcError(message, code), names));
  };
  const cancel = (): void => {
    if (state.name === "open") state.cancel();
    fail("CANCELLED", "Cancelled on client");
  };
  abort?.addEventListener("abort", cancel);
  // GrpcTransport hands `callOptions` on to grpc-js, and then ignores `timeout`.
  const unwatch = watchLimits((callOptions as Limits | undefined) ?? { deadline }, fail);
  let state: DeferredState = { name: "waiting", unwatch };

  const requestsAfter = (first?: object): RpcInputStream<object> | undefined => {
    if (state.name !== "waiting") return state.name === "open" ? state.requests : undefined;
    state.unwatch();
    try {
      const relay = abort && !abort.aborted ? lateAbort(abort) : undefined;
      const changes = {
        ...(deadline && { timeout: deadline }),
        ...(relay && { abort: relay.signal }),
      };
      const call = open({ ...options, ...changes }, first);
      state = { name: "open", requests: call.requests, cancel: () => relay?.abort() };
      opened.resolve({ call });
      return call.requests;
    } catch (error) {
      end(error);
      return undefined;
    }
  };
  return {
    requests: {
      send: async (message) => requestsAfter(message)?.send(message),
      complete: async () => requestsAfter()?.complete(),
    },
    part(pick) {
      const promise = opened.promise.then((box) => pick(box.call));
      // Callers seldom await every part of a call.
      promise.catch(() => {});
      return promise;
    },
  };
}

/** Aborts no sooner than the next tick. In the tick of its start, grpc-js would lose a cancel. */
export function lateAbort(source: AbortSignal): { signal: AbortSignal; abort(): void } {
  const controller = new AbortController();
  const nextTick = new Promise((resolve) => setTimeout(resolve));
  return {
    signal: controller.signal,
    abort: () => void nextTick.then(() => controller.abort(source.reason)),
  };
}

export type DeferredStream = { stream: RpcOutputStream; follow(source: RpcOutputStream): void };

/**
 * Stands for the responses of a call to come. It is no copy, since the real stream keeps each
 * message until its own iterator takes it. `follow` comes before the promise, so no event is missed.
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
