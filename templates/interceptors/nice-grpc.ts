import { type CallOptions, type ClientMiddleware, Metadata } from "nice-grpc";
import { peek } from "../first-message.js";
import { converting, HEADER, type Router } from "../routes.js";
import { assertEncoded } from "../wire.js";
import { relayAbort } from "./nice-grpc-abort.js";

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
    const relay = options.signal && relayAbort(options.signal, stream);
    try {
      if (!relay) return yield* call.next(stream, optionsFor(first));
      if (!options.signal?.aborted) {
        return yield* call.next(relay.stream, { ...optionsFor(first), signal: relay.signal });
      }
      // After an abort, nice-grpc sends nothing and throws. Before 2.2, it would send a bidi call.
      if (!call.responseStream) return yield* call.next(stream, options);
      throw Object.assign(new Error("The operation has been aborted"), { name: "AbortError" });
    } finally {
      relay?.stop();
      close();
    }
  };
}
