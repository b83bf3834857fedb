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

/** Those that go with `messages=binary`. */
const binaryFactories: Partial<Record<InterceptorName, FragmentName>> = {
  "grpc-js": "grpcJsBinaryInterceptor",
  "nice-grpc": "niceGrpcBinaryInterceptor",
};

/** The interceptor's declaration after its name. `unrouted` has the quoted paths to pass on. */
export function interceptorDeclaration(
  interceptor: InterceptorName,
  isBinary: boolean,
  table: string,
  unrouted: string[],
  scope: Scope,
): Code {
  const factory = (isBinary && binaryFactories[interceptor]) || interceptorFactories[interceptor];
  const type = scope.target === "js" ? [] : [": ", ...(fragments[factory].returns ?? [])];
  if (scope.target === "dts") return [...type, ";"];
  const paths =
    unrouted.length === 0 ? "" : `, [\n${unrouted.map((path) => `    ${path},\n`).join("")}  ]`;
  const router = `/* @__PURE__ */ ${scope.use("serviceRouter")}(${table}${paths})`;
  return [...type, ` = /* @__PURE__ */ ${scope.use(factory)}(\n  ${router},\n);`];
}
