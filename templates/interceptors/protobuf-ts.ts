import {
  ClientStreamingCall,
  DuplexStreamingCall,
  type MethodInfo,
  type RpcInterceptor,
  type RpcOptions,
} from "@protobuf-ts/runtime-rpc";
import { HEADER, headerOf, type Route, type Routes } from "../routes.js";
import { type DeferredStream, deferCall, deferStream } from "./protobuf-ts-call.js";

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
      const { requests, part } = deferCall(method, options, (timed, first) =>
        next(method, withHeader(timed, route, first)),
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
      const { requests, part } = deferCall(method, options, (timed, first) => {
        const call = next(method, withHeader(timed, route, first));
        responses.follow(call.responses);
        return call;
      });
      const responses: DeferredStream = deferStream(part((call) => call.responses));
      return new DuplexStreamingCall(
        method,
        options.meta ?? {},
        requests,
        part((call) => call.headers),
        responses.stream,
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
  const value = route && headerOf(route, message);
  // A copy, since protobuf-ts shares the transport's `meta` between calls.
  return value === undefined ? options : { ...options, meta: { ...options.meta, [HEADER]: value } };
}
