import { InterceptingCall, type Interceptor } from "@grpc/grpc-js";
import type { Route, Routes } from "../routes.js";
import { routedCall } from "./grpc-js-call.js";

export function grpcJsInterceptor(routes: Routes): Interceptor {
  return (options, nextCall) => {
    const route = routes[options.method_definition.path];
    return new InterceptingCall(route ? routedCall(route, options, nextCall) : nextCall(options));
  };
}

export function grpcJsBinaryInterceptor(routes: Routes): Interceptor {
  return (options, nextCall) => {
    const method = options.method_definition;
    const route = routes[method.path];
    if (route === undefined) return new InterceptingCall(nextCall(options));
    const encodeAndRoute: Route = (message) => route(method.requestSerialize(message) as never);
    return new InterceptingCall(routedCall(encodeAndRoute, options, nextCall));
  };
}
