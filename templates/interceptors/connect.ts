import { Code, ConnectError, type Interceptor } from "@connectrpc/connect";
import { peek } from "../first-message.js";
import { HEADER, type Router } from "../routes.js";

export function connectInterceptor(router: Router): Interceptor {
  return (next) => (request) => {
    const route = router(`/${request.service.typeName}/${request.method.name}`);
    // `Headers` joins several values by a comma.
    const headerOf = route?.(request.header.get(HEADER)?.replace(/, /g, "&"));
    if (headerOf === undefined) return next(request);

    // A copy, since an earlier interceptor may send its request again with another message.
    const header = new Headers(request.header);
    const routeBy = (message: unknown): void => {
      const value = headerOf(message);
      if (value !== undefined) header.set(HEADER, value);
    };
    if (!request.stream) {
      routeBy(request.message);
      return next({ ...request, header });
    }

    const waitBegan = performance.now();
    const peeked = peek(request.message, request.signal).catch((error) => {
      // Connect's transports give this code to what a request stream throws.
      throw ConnectError.from(error, Code.Internal);
    });
    return peeked.then(async ({ first, stream, closeLater }) => {
      try {
        if (request.signal.aborted) throw request.signal.reason;
        routeBy(first);
        shortenTimeout(header, Math.round(performance.now() - waitBegan));
        return await next({ ...request, header, message: stream });
      } finally {
        // Connect aborts the signal however the call ends (`setupSignal` in protocol/run-call.ts).
        closeLater();
      }
    });
  };
}

/**
 * Subtracts the wait for the first message from the timeout header. Connect writes that header
 * before any interceptor runs (`requestHeader` in the request-header.ts of each protocol).
 */
export function shortenTimeout(header: Headers, waited: number): void {
  for (const [name, unit] of Object.entries({ "grpc-timeout": "m", "connect-timeout-ms": "" })) {
    const timeout = Number(header.get(name)?.replace(/m$/, ""));
    if (Number.isFinite(timeout)) header.set(name, `${Math.max(timeout - waited, 1)}${unit}`);
  }
}
