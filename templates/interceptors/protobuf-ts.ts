import {
  ClientStreamingCall,
  DuplexStreamingCall,
  type MethodInfo,
  type RpcInterceptor,
  type RpcMetadata,
  type RpcOptions,
} from "@protobuf-ts/runtime-rpc";
import { HEADER, type HeaderOf, joinValues, type Router } from "../routes.js";
import { deferCall } from "./protobuf-ts-call.js";
import { type DeferredStream, deferStream } from "./protobuf-ts-responses.js";

export function protobufTsInterceptor(router: Router): RpcInterceptor {
  const routeOf = (method: MethodInfo, { meta }: RpcOptions): HeaderOf | undefined =>
    router(`/${method.service.typeName}/${method.name}`)?.(callerHeaderIn(meta));

  return {
    interceptUnary: (next, method, input, options) =>
      next(method, input, withHeader(options, routeOf(method, options), input)),

    interceptServerStreaming: (next, method, input, options) =>
      next(method, input, withHeader(options, routeOf(method, options), input)),

    interceptClientStreaming(next, method, options) {
      const headerOf = routeOf(method, options);
      if (headerOf === undefined) return next(method, options);
      const { requests, part } = deferCall(method, options, (saved, first) =>
        next(method, withHeader(saved, headerOf, first)),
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
      const headerOf = routeOf(method, options);
      if (headerOf === undefined) return next(method, options);
      const { requests, part } = deferCall(method, options, (saved, first) => {
        const call = next(method, withHeader(saved, headerOf, first));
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
  headerOf: HeaderOf | undefined,
  message: object | undefined,
): RpcOptions {
  const value = headerOf?.(message);
  if (value === undefined) return options;
  // A copy, since protobuf-ts shares the transport's `meta` between calls.
  const meta: RpcMetadata = { ...options.meta, [HEADER]: value };
  for (const name in options.meta) {
    if (name !== HEADER && name.toLowerCase() === HEADER) delete meta[name];
  }
  return { ...options, meta };
}

/** `meta` is a plain object, so the header may be in it in any letter case. */
export function callerHeaderIn(meta: RpcMetadata | undefined): string | undefined {
  let values: string[] = [];
  for (const name in meta) {
    if (name.toLowerCase() === HEADER) values = values.concat(meta[name] ?? []);
  }
  return joinValues(values);
}
