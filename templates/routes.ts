export const HEADER = "x-goog-request-params";

/** gRPC suggests 8 KiB for all of a call's headers. For more, a proxy may close the connection. */
export const MAX_HEADER_LENGTH = 7168;

export type HeaderFunction = (request: never) => string | undefined;

/** Header functions by gRPC path, such as `/shop.v1.Shop/GetBook`. */
export type HeaderFunctions = { readonly [path: string]: HeaderFunction | undefined };

/** Tells an interceptor how to route an RPC. Calls to an RPC without a route pass untouched. */
export type Router = (path: string) => Route | undefined;

/**
 * An interceptor calls this once per call, with the routing header that the caller set, if any. It
 * returns `undefined` if the call needs no change.
 */
export type Route = (callerHeader: string | undefined) => HeaderOf | undefined;

/** Computes the header from a call's first message, which is `undefined` for an empty stream. */
export type HeaderOf = (message: unknown) => string | undefined;

/** Makes the `Router` for one service. `unrouted` lists its RPCs that never have a header. */
export function serviceRouter(functions: HeaderFunctions, unrouted: string[] = []): Router {
  // A look-up in an object is faster than in a Map.
  const routes: { [path: string]: Route } = Object.create(null);
  for (const [path, headerFunction] of Object.entries(functions)) {
    if (headerFunction === undefined || unrouted.includes(path)) continue;
    const headerOf: HeaderOf = (message) => computeHeader(headerFunction, message).header;
    routes[path] = (callerHeader) => (callerHeader === undefined ? headerOf : undefined);
  }
  return (path) => routes[path];
}

/** A header that is safe to send, or the reason why there is none. It never throws. */
export function computeHeader(
  headerFunction: HeaderFunction,
  message: unknown,
): { header?: string; reason?: "no-match" | "malformed" | "too-long" } {
  try {
    const header = message === undefined ? undefined : headerFunction(message as never);
    if (header === undefined) return { reason: "no-match" };
    return header.length > MAX_HEADER_LENGTH ? { reason: "too-long" } : { header };
  } catch {
    // The client library reports a malformed request in its own way.
    return { reason: "malformed" };
  }
}

/** A route whose header function gets each message as `convert` returns it. */
export function converting(route: Route, convert: (message: unknown) => unknown): Route {
  return (callerHeader) => {
    const headerOf = route(callerHeader);
    return headerOf && ((message) => headerOf(message === undefined ? message : convert(message)));
  };
}

/** Joins the values that a caller set for the routing header: `a=1` and `b=2` give `a=1&b=2`. */
export function joinValues(values: readonly unknown[]): string | undefined {
  return values.length > 0 ? values.join("&") : undefined;
}
