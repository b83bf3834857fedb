import {
  computeHeader,
  type HeaderFunction,
  type HeaderFunctions,
  type Route,
  type Router,
} from "./routes.js";

export type RoutingInterceptorOptions = {
  /**
   * By default, a routing header that the caller set is sent as it is. With `true`, the computed
   * pairs for the keys that it lacks are put before it, as in `bucket=b&extra=1`.
   */
  merge?: boolean | undefined;
  /**
   * This is called when a call goes out with no routing header, unless its RPC has no rule. It
   * cannot change the call, and what it throws is ignored.
   */
  onMissing?: ((missing: MissingHeader) => void) | undefined;
};

export type MissingHeader = {
  /** The gRPC path, such as `/shop.v1.Shop/GetBook`. */
  path: string;
  reason: MissingHeaderReason;
};

/**
 * - `unknown-rpc`: No code was generated for the RPC.
 * - `no-match`: No parameter of the rule matched, or the request stream was empty.
 * - `malformed`: The header function threw.
 * - `too-long`: The header is over 7,168 characters.
 */
export type MissingHeaderReason = "unknown-rpc" | "no-match" | "malformed" | "too-long";

/** Makes the `Router` for many services. `unrouted` lists their RPCs that never have a header. */
export function indexRouter(
  functions: HeaderFunctions,
  unrouted: string[],
  { merge, onMissing }: RoutingInterceptorOptions = {},
): Router {
  // Async, so that a throw and a rejected promise are ignored alike.
  const notify = async (missing: MissingHeader): Promise<void> => onMissing?.(missing);
  const report = (path: string, reason: MissingHeaderReason): void =>
    void notify({ path, reason }).catch(() => {});

  const routeOf = (path: string, headerFunction: HeaderFunction): Route => {
    const headerOf = (message: unknown): string | undefined => {
      const { header, reason } = computeHeader(headerFunction, message);
      if (reason && onMissing) report(path, reason);
      return header;
    };
    return (callerHeader) => {
      if (callerHeader === undefined) return headerOf;
      if (!merge) return undefined;
      const merged: HeaderFunction = (request) => mergePairs(headerFunction(request), callerHeader);
      return (message) => computeHeader(merged, message).header ?? callerHeader;
    };
  };
  const routes: { [path: string]: Route | undefined } = Object.create(null);
  for (const [path, headerFunction] of Object.entries(functions)) {
    routes[path] = headerFunction && routeOf(path, headerFunction);
  }
  for (const path of unrouted) routes[path] = undefined;

  return (path) => {
    const route = routes[path];
    if (route || !onMissing || path in routes) return route;
    return (callerHeader) => {
      if (callerHeader === undefined) report(path, "unknown-rpc");
      return undefined;
    };
  };
}

/** `a=1&b=2` and the caller's `b=3&c=4` give `a=1&b=3&c=4`. */
export function mergePairs(computed: string | undefined, callerHeader: string): string | undefined {
  const given = callerHeader.split("&").map(keyOfPair);
  const added = computed?.split("&").filter((text) => !given.includes(keyOfPair(text))) ?? [];
  return (callerHeader === "" ? added : [...added, callerHeader]).join("&");
}

export function keyOfPair(text: string): string {
  const key = text.replace(/=[\s\S]*/, "");
  try {
    return decodeURIComponent(key);
  } catch {
    return key;
  }
}

/** Header functions by gRPC path, for a path that is known only at run time. */
// biome-ignore lint/suspicious/noExplicitAny: such a path's request can be of any type
export type ByPath<Request = any> = {
  readonly [path: string]: ((request: Request) => string | undefined) | undefined;
};

/** Joins tables in an object with no prototype, so a path like `constructor` finds nothing. */
export function mergeTables<Merged>(...tables: object[]): Merged {
  return Object.assign(Object.create(null), ...tables);
}
