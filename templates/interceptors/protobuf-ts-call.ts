import {
  Deferred,
  type MethodInfo,
  RpcError,
  type RpcInputStream,
  type RpcOptions,
} from "@protobuf-ts/runtime-rpc";
import { afterCallStart, followClock, type Limits, watchDeadline, watchParent } from "../limits.js";

/**
 * Stands in for a protobuf-ts call with a request stream until its first message is known.
 *
 *   waiting ── the first `send` or `complete` ──────> open
 *      └────── abort, deadline, or `open` throws ───> ended
 *
 * - waiting: There is no real call. The signal, the deadline and the parent call are watched here.
 * - open: `requests` forwards to the real call, and the library ends it.
 * - ended: Nothing was sent. Every `part` rejects, and further messages are dropped.
 *
 * `part` gives a promise for a property of the real call.
 */
export function deferCall<Call extends { requests: RpcInputStream<object> }>(
  method: MethodInfo,
  options: RpcOptions,
  open: (options: RpcOptions, first: object | undefined) => Call,
): {
  requests: RpcInputStream<object>;
  part<Value>(pick: (call: Call) => Value | Promise<Value>): Promise<Value>;
} {
  // Calls without options of their own share the transport's (`mergeRpcOptions` in
  // rpc-options.ts), so during the wait another call's token could replace this one's.
  const saved: RpcOptions = { ...options, meta: { ...options.meta } };
  const { abort, timeout, callOptions } = saved;
  const deadline = typeof timeout === "number" ? Date.now() + timeout : timeout;
  // The call is wrapped because it has a `then` method, so a promise would wait for it to finish.
  const opened = new Deferred<{ call: Call }>();
  const firstMessage = new Deferred<object | undefined>();
  let state: "waiting" | "ended" | Call = "waiting";

  const end = (error: unknown): void => {
    unwatch();
    state = "ended";
    opened.rejectPending(error);
  };
  const fail = (code: string, message: string): void => {
    const names = { serviceName: method.service.typeName, methodName: method.name };
    end(Object.assign(new RpcError(message, code), names));
  };
  const cancel = (): void => fail("CANCELLED", "Cancelled on client");
  abort?.addEventListener("abort", cancel);
  // `callOptions` go to grpc-js, and then `timeout` is ignored (`GrpcTransport.pickCallOptions`).
  const limits = (callOptions as Limits | undefined) ?? { deadline };
  const currentLimits = followClock(limits);
  const waitBegan = performance.now();
  const watches = [watchDeadline(limits, fail), watchParent(limits, fail)];
  const unwatch = (): void => {
    abort?.removeEventListener("abort", cancel);
    for (const stop of watches) stop?.();
  };

  // A promise runs its callback in the async context of `then`, which here is that of the caller
  // and not that of whoever sends the first message.
  void firstMessage.promise.then((first) => {
    if (state !== "waiting") return;
    unwatch();
    const current = currentLimits();
    if (typeof timeout === "number") {
      saved.timeout = timeout - Math.round(performance.now() - waitBegan);
    }
    if (callOptions) Object.assign(saved, { callOptions: current });
    else if (timeout instanceof Date && current !== limits) {
      saved.timeout = new Date(Number(current.deadline));
    }
    if (abort && !abort.aborted) saved.abort = abortAfterStart(abort);
    try {
      state = open(saved, first);
      opened.resolve({ call: state });
    } catch (error) {
      end(error);
    }
  });

  let queued = 0;
  /** Passes events to the real call in their order, once there is one. */
  const forward = async (event: (call: Call) => Promise<void>, message?: object): Promise<void> => {
    if (state === "waiting" || queued > 0) {
      firstMessage.resolvePending(message);
      queued++;
      await firstMessage.promise;
      queued--;
    }
    if (typeof state === "object") await event(state);
  };
  return {
    requests: {
      send(message) {
        const sent = state === "waiting" ? copyMessage(method, message) : message;
        return forward((call) => call.requests.send(sent), sent);
      },
      complete: () => forward((call) => call.requests.complete()),
    },
    part(pick) {
      const promise = opened.promise.then((box) => pick(box.call));
      // Callers seldom await every part of a call.
      promise.catch(() => {});
      return promise;
    },
  };
}

/** `send` usually encodes its message at once, so a caller may reuse the object or its bytes. */
export function copyMessage({ I }: MethodInfo, message: object): object {
  try {
    return I.fromBinary(I.toBinary(message));
  } catch {
    // The transport reports a malformed message in its own way.
    return message;
  }
}

/** A signal that aborts when `source` does, but not while grpc-js is starting the call. */
export function abortAfterStart(source: AbortSignal): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort(source.reason);
  afterCallStart(() => (source.aborted ? abort() : source.addEventListener("abort", abort)));
  return controller.signal;
}
