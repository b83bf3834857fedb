import type { Target } from "@bufbuild/protoplugin";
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

/** The function that makes the interceptor from a `Router`. */
export function interceptorFactory(
  interceptor: InterceptorName,
  onlyBytes: boolean,
  scope: Scope,
): string {
  const binary = onlyBytes ? binaryFactories[interceptor] : undefined;
  return scope.use(binary ?? interceptorFactories[interceptor]);
}

/** The annotation with the client library's type of interceptor, or nothing in JavaScript. */
export function interceptorType(interceptor: InterceptorName, target: Target): Code {
  const { returns = [] } = fragments[interceptorFactories[interceptor]];
  return target === "js" ? [] : [": ", ...returns];
}
