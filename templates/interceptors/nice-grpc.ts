import { type CallOptions, type ClientMiddleware, Metadata } from "nice-grpc";
import { peek } from "../first-message.js";
import { HEADER, headerOf, type Routes } from "../routes.js";
import { assertEncoded } from "../wire.js";

export function niceGrpcBinaryInterceptor(routes: Routes): ClientMiddleware {
  return niceGrpcInterceptor(routes, (route, message) => {
    // nice-grpc shows no serializer, and going on would lose the header of every call.
    if (message !== undefined) assertEncoded(message);
    return headerOf(route, message);
  });
}

export function niceGrpcInterceptor(routes: Routes, headerBy = headerOf): ClientMiddleware {
  return async function* (call, options) {
    const route = routes[call.method.path];
    if (route === undefined || options.metadata?.has(HEADER)) {
      return yield* call.next(call.request, options);
    }

    const optionsFor = (message: unknown): CallOptions => {
      const value = headerBy(route, message);
      if (value === undefined) return options;
      return { ...options, metadata: Metadata(options.metadata).set(HEADER, value) };
    };
    if (!call.requestStream) return yield* call.next(call.request, optionsFor(call.request));
    const { first, stream, release } = await peek(call.request, options.signal);
    try {
      // After an abort, nice-grpc throws its usual error here and sends nothing.
      return yield* call.next(stream, optionsFor(first));
    } finally {
      release();
    }
  };
}
