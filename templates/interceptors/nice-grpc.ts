import { type CallOptions, type ClientMiddleware, Metadata } from "nice-grpc";
import { peek } from "../first-message.js";
import { converting, HEADER, type Router } from "../routes.js";
import { assertEncoded } from "../wire.js";

export function niceGrpcBinaryInterceptor(router: Router): ClientMiddleware {
  // A middleware has no access to the serializer, so requests must be encoded or able to encode
  // themselves. Any other request fails, since every call would otherwise lose its header.
  const checked = (message: unknown): unknown => {
    assertEncoded(message);
    return message;
  };
  return niceGrpcInterceptor((path) => {
    const route = router(path);
    return route && converting(route, checked);
  });
}

export function niceGrpcInterceptor(router: Router): ClientMiddleware {
  return async function* (call, options) {
    // `Metadata` joins several values by a comma.
    const headerOf = router(call.method.path)?.(options.metadata?.get(HEADER)?.replace(/, /g, "&"));
    if (headerOf === undefined) return yield* call.next(call.request, options);

    // Copied before any wait, since the caller may go on to change it for another call.
    const metadata = Metadata(options.metadata);
    const optionsFor = (message: unknown): CallOptions => {
      const value = headerOf(message);
      return { ...options, metadata: value === undefined ? metadata : metadata.set(HEADER, value) };
    };
    if (!call.requestStream) return yield* call.next(call.request, optionsFor(call.request));
    const { first, stream, close } = await peek(call.request, options.signal);
    try {
      // After an abort, nice-grpc throws its usual error here and sends nothing.
      return yield* call.next(stream, options.signal?.aborted ? options : optionsFor(first));
    } finally {
      close();
    }
  };
}
