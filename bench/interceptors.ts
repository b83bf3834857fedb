import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import type * as connect from "@connectrpc/connect";
import * as grpc from "@grpc/grpc-js";
import type { MethodInfo, RpcInterceptor, UnaryCall } from "@protobuf-ts/runtime-rpc";
import type { ClientMiddleware, ClientMiddlewareCall } from "nice-grpc";
import { HEADER } from "../templates/routes.js";
import { mutateRowRoutingHeader } from "../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { bigtable, importGenerated } from "./generate.js";
import { medians, printTable } from "./measure.js";
import { flat } from "./values.js";

// A network round trip varies by more than an interceptor costs, so each one is given a unary
// call as its library would give it, and the call ends just behind it.

/** Makes one call, and gives the header that left the interceptor. */
type Call = (message: object) => unknown;

const typeName = "google.bigtable.v2.Bigtable";

const stacks: Record<string, (interceptor: never, name: string) => Call> = {
  connect(interceptor: connect.Interceptor, name) {
    const send = interceptor(
      async ({ header }) => header.get(HEADER) as unknown as connect.UnaryResponse,
    );
    const header = new Headers({ "content-type": "application/grpc+proto", te: "trailers" });
    return (message) =>
      send({
        stream: false,
        service: { typeName },
        method: { name },
        header,
        message,
      } as connect.UnaryRequest);
  },
  "grpc-js"(interceptor: grpc.Interceptor, name) {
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
  "nice-grpc"(middleware: ClientMiddleware, name) {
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
  "protobuf-ts"(interceptor: RpcInterceptor, name) {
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

export async function benchInterceptors(): Promise<void> {
  const messages = Array.from({ length: 1024 }, (_, index) => ({
    tableName: flat(`projects/acme-${index}/instances/prod-${index % 7}/tables/orders`),
    appProfileId: "batch",
  }));
  const time = (call: Call) => async (): Promise<number> => {
    const start = performance.now();
    for (const message of messages) await call(message);
    // What an interceptor left for a later tick counts too, and must not pile up.
    await setImmediate();
    return ((performance.now() - start) * 1e6) / messages.length;
  };
  const rows = [];
  for (const [stack, create] of Object.entries(stacks)) {
    const messagesOption = stack === "protobuf-ts" ? stack : "protobuf-es";
    const module = await importGenerated(
      bigtable,
      `interceptor=${stack},messages=${messagesOption}`,
    );
    const interceptor = module.BigtableRoutingInterceptor as never;
    const routed = create(interceptor, "MutateRow");
    for (const message of messages)
      assert.equal(await routed(message), mutateRowRoutingHeader(message));
    const ns = await medians(101, {
      routed: time(routed),
      passed: time(create(interceptor, "Unknown")),
    });
    rows.push({
      interceptor: stack,
      "routed call, ns": ns.routed,
      "call passed through, ns": ns.passed,
      "cost of the header, ns": ns.routed - ns.passed,
    });
  }
  printTable("Interceptors", rows);
}
