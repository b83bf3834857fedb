import type * as connect from "@connectrpc/connect";
import * as grpc from "@grpc/grpc-js";
import type { RpcInterceptor } from "@protobuf-ts/runtime-rpc";
import { type ClientMiddleware, Metadata } from "nice-grpc";
import { HEADER } from "../templates/routes.js";

// For each library, the shortest interceptor that a user would write around the header functions.
// It handles no stream, and sets the header on the caller's own metadata where the library lets it.

type Routing = Record<string, ((request: unknown) => string | undefined) | undefined>;

export const peers: Record<string, (routing: Routing) => unknown> = {
  connect:
    (routing): connect.Interceptor =>
    (next) =>
    (request) => {
      const value = routing[`/${request.service.typeName}/${request.method.name}`]?.(
        request.message,
      );
      if (value) request.header.set(HEADER, value);
      return next(request);
    },
  "grpc-js":
    (routing): grpc.Interceptor =>
    (options, nextCall) => {
      let start: (message: unknown) => void;
      return new grpc.InterceptingCall(nextCall(options), {
        start(metadata, listener, next) {
          start = (message) => {
            const value = routing[options.method_definition.path]?.(message);
            if (value) metadata.set(HEADER, value);
            next(metadata, listener);
          };
        },
        sendMessage(message, next) {
          start(message);
          next(message);
        },
      });
    },
  "nice-grpc": (routing): ClientMiddleware =>
    async function* (call, options) {
      const value = routing[call.method.path]?.(call.request);
      const metadata = options.metadata ?? Metadata();
      if (value) metadata.set(HEADER, value);
      return yield* call.next(call.request, { ...options, metadata });
    },
  "protobuf-ts": (routing): RpcInterceptor => ({
    interceptUnary(next, method, input, options) {
      const value = routing[`/${method.service.typeName}/${method.name}`]?.(input);
      return next(
        method,
        input,
        value ? { ...options, meta: { ...options.meta, [HEADER]: value } } : options,
      );
    },
  }),
};
