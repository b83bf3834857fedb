import type * as connect from "@connectrpc/connect";
import * as grpc from "@grpc/grpc-js";
import type { MethodInfo, RpcInterceptor, UnaryCall } from "@protobuf-ts/runtime-rpc";
import type { ClientMiddleware, ClientMiddlewareCall } from "nice-grpc";
import { HEADER } from "../templates/routes.js";

// A network round trip varies by more than an interceptor costs, so each one is given a unary
// call as its library would give it, and the call ends just behind it.

/** Makes one call, and gives the header that left the interceptor. */
type Call = (message: object) => unknown;

export const stacks: Record<string, (interceptor: never, typeName: string, name: string) => Call> =
  {
    connect(interceptor: connect.Interceptor, typeName, name) {
      const send = interceptor(
        async ({ header }) => header.get(HEADER) as unknown as connect.UnaryResponse,
      );
      return (message) =>
        send({
          stream: false,
          service: { typeName },
          method: { name },
          header: new Headers({ "content-type": "application/grpc+proto", te: "trailers" }),
          message,
        } as connect.UnaryRequest);
    },
    "grpc-js"(interceptor: grpc.Interceptor, typeName, name) {
      const path = `/${typeName}/${name}`;
      const options = { method_definition: { path } } as grpc.InterceptorOptions;
      return (message) => {
        let sent: unknown;
        const start: grpc.InterceptingCall["start"] = (metadata) => {
          sent = metadata.get(HEADER)[0];
        };
        const bottom = { start, sendMessageWithContext() {} } as unknown as grpc.InterceptingCall;
        const call = interceptor(options, () => bottom);
        call.start(new grpc.Metadata());
        call.sendMessage(message);
        return sent;
      };
    },
    "nice-grpc"(middleware: ClientMiddleware, typeName, name) {
      const path = `/${typeName}/${name}`;
      // biome-ignore lint/correctness/useYield: a unary call returns its response
      const next: ClientMiddlewareCall<unknown, unknown>["next"] = async function* (_, options) {
        return options.metadata?.get(HEADER);
      };
      return async (request) => {
        const call = { method: { path }, request, next } as ClientMiddlewareCall<unknown, unknown>;
        return (await middleware(call, {}).next()).value;
      };
    },
    "protobuf-ts"(interceptor: RpcInterceptor, typeName, name) {
      const method = { service: { typeName }, name } as MethodInfo;
      return (message) =>
        interceptor.interceptUnary?.(
          (_method, _input, { meta }) => meta?.[HEADER] as unknown as UnaryCall,
          method,
          message,
          {},
        );
    },
  };

/** The options that generate a stack's interceptor. */
export function optionsFor(stack: string): string {
  return `interceptor=${stack},messages=${stack === "protobuf-ts" ? stack : "protobuf-es"}`;
}

/** Gives a function that measures the nanoseconds per call. */
export function timeCalls(call: Call, messages: object[]): () => Promise<number> {
  return async () => {
    const start = performance.now();
    let count = 0;
    for (const message of messages) {
      await call(message);
      // What an interceptor left for a later tick counts too, and must not pile up.
      if (++count % 32 === 0) await new Promise((resolve) => process.nextTick(resolve));
    }
    return ((performance.now() - start) * 1e6) / messages.length;
  };
}
