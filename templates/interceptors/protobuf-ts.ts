import {
  ClientStreamingCall,
  Deferred,
  DuplexStreamingCall,
  type MethodInfo,
  RpcError,
  type RpcInputStream,
  type RpcInterceptor,
  type RpcOptions,
  RpcOutputStreamController,
} from "@protobuf-ts/runtime-rpc";
import { onDeadline } from "../deadline.js";
import { HEADER, type Route, type Routes } from "../routes.js";

export function protobufTsInterceptor(routes: Routes): RpcInterceptor {
  const routeOf = (method: MethodInfo, { meta = {} }: RpcOptions): Route | undefined =>
    Object.keys(meta).some((name) => name.toLowerCase() === HEADER)
      ? undefined
      : routes[`/${method.service.typeName}/${method.name}`];

  return {
    interceptUnary: (next, method, input, options) =>
      next(method, input, withHeader(options, routeOf(method, options), input)),

    interceptServerStreaming: (next, method, input, options) =>
      next(method, input, withHeader(options, routeOf(method, options), input)),

    interceptClientStreaming(next, method, options) {
      const route = routeOf(method, options);
      if (route === undefined) return next(method, options);
      const { requests, part } = deferCall(method, options, route, (routed) =>
        next(method, routed),
      );
      return new ClientStreamingCall(
        method,
        options.meta ?? {},
        requests,
        part((call) => call.headers),
        part((call) => call.response),
        part((call) => call.status),
        part((call) => call.trailers),
      );
    },

    interceptDuplex(next, method, options) {
      const route = routeOf(method, options);
      if (route === undefined) return next(method, options);
      const responses = new RpcOutputStreamController();
      const { requests, part } = deferCall(method, options, route, (routed) => {
        const call = next(method, routed);
        call.responses.onNext((...event) => responses.notifyNext(...event));
        return call;
      });
      part(() => undefined).catch((error) => responses.notifyError(error));
      return new DuplexStreamingCall(
        method,
        options.meta ?? {},
        requests,
        part((call) => call.headers),
        responses,
        part((call) => call.status),
        part((call) => call.trailers),
      );
    },
  };
}

export function withHeader(
  options: RpcOptions,
  route: Route | undefined,
  message: object | undefined,
): RpcOptions {
  const value = message && route?.(message as never);
  // A copy, since protobuf-ts shares the transport's `meta` between calls.
  return value === undefined ? options : { ...options, meta: { ...options.meta, [HEADER]: value } };
}

/** Opens a streaming call with its first message. `part` gives a promise of the call to come. */
export function deferCall<Call extends { requests: RpcInputStream<object> }>(
  method: MethodInfo,
  options: RpcOptions,
  route: Route,
  open: (options: RpcOptions) => Call,
): {
  requests: RpcInputStream<object>;
  part<Value>(pick: (call: Call) => Value | Promise<Value>): Promise<Value>;
} {
  // In a box, since a call is a thenable, and a promise would wait for it to finish.
  const opened = new Deferred<{ call: Call }>();
  let call: Call | undefined;
  let isWaiting = true;
  const { abort, timeout, callOptions } = options;
  const deadline = typeof timeout === "number" ? Date.now() + timeout : timeout?.getTime();
  // GrpcTransport also takes a deadline among the options that it hands on to grpc-js.
  const grpcDeadline = (callOptions as { deadline?: Date | number } | undefined)?.deadline;

  const stopWaiting = (): void => {
    isWaiting = false;
    stopTimer();
    abort?.removeEventListener("abort", cancel);
  };
  const fail = (code: string, message: string): void => {
    stopWaiting();
    const names = { serviceName: method.service.typeName, methodName: method.name };
    opened.reject(Object.assign(new RpcError(message, code), names));
  };
  const cancel = (): void => fail("CANCELLED", "Cancelled on client");
  const stopTimer = onDeadline(Number(grpcDeadline ?? deadline ?? Infinity), () =>
    fail("DEADLINE_EXCEEDED", "Deadline exceeded before the first message"),
  );
  abort?.addEventListener("abort", cancel);
  if (abort?.aborted) cancel();

  const requestsAfter = (first?: object): RpcInputStream<object> | undefined => {
    if (!isWaiting) return call?.requests;
    stopWaiting();
    try {
      // The time spent waiting counts towards the timeout.
      const timed = deadline === undefined ? options : { ...options, timeout: new Date(deadline) };
      call = open(withHeader(timed, route, first));
      opened.resolve({ call });
    } catch (error) {
      opened.reject(error);
    }
    return call?.requests;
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
