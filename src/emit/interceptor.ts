import type { Code } from "./fragment.js";
import { type FragmentName, fragments } from "./fragments.gen.js";
import type { Scope } from "./scope.js";

/** For each value of `interceptor=`, the function of `templates/interceptors/` that makes it. */
export const interceptorFactories = {
  connect: "connectInterceptor",
  "grpc-js": "grpcJsInterceptor",
  "nice-grpc": "niceGrpcInterceptor",
  "protobuf-ts": "protobufTsInterceptor",
} satisfies Record<string, FragmentName>;

export type InterceptorName = keyof typeof interceptorFactories;

/** The interceptor's declaration after its name. `unrouted` has the quoted paths to pass on. */
export function interceptorDeclaration(
  interceptor: InterceptorName,
  table: string,
  unrouted: string[],
  scope: Scope,
): Code {
  const factory = interceptorFactories[interceptor];
  const type = scope.target === "js" ? [] : [": ", ...(fragments[factory].returns ?? [])];
  if (scope.target === "dts") return [...type, ";"];
  const routes =
    unrouted.length === 0
      ? table
      : [
          "{",
          `  ...${table},`,
          "  // These streams have no header, so they start without waiting for a message.",
          ...unrouted.map((path) => `  ${path}: undefined,`),
          "}",
        ].join("\n");
  return [...type, ` = /* @__PURE__ */ ${scope.use(factory)}(${routes});`];
}
