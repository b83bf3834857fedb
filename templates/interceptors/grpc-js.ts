import { InterceptingCall, type Interceptor } from "@grpc/grpc-js";
import { converting, type Router } from "../routes.js";
import { routedCall } from "./grpc-js-call.js";

export function grpcJsInterceptor(router: Router): Interceptor {
  return (options, nextCall) => {
    const route = router(options.method_definition.path);
    return route ? routedCall(route, options, nextCall) : new InterceptingCall(nextCall(options));
  };
}

/** Encodes the first message with the method's own serializer, so any message library works. */
export function grpcJsBinaryInterceptor(router: Router): Interceptor {
  return (options, nextCall) => {
    const method = options.method_definition;
    const route = router(method.path);
    if (route === undefined) return new InterceptingCall(nextCall(options));
    const encodable = (message: unknown): unknown => ({
      serializeBinary: () => method.requestSerialize(message),
    });
    return routedCall(converting(route, encodable), options, nextCall);
  };
}
