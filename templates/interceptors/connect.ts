import type { Interceptor } from "@connectrpc/connect";
import { peek } from "../first-message.js";
import { HEADER, headerOf, type Routes } from "../routes.js";

export function connectInterceptor(routes: Routes): Interceptor {
  return (next) => (request) => {
    const route = routes[`/${request.service.typeName}/${request.method.name}`];
    if (route === undefined || request.header.has(HEADER)) return next(request);

    const headerFor = (message: unknown): Headers => {
      const value = headerOf(route, message);
      if (value === undefined) return request.header;
      // A copy, since an outer interceptor may send its request again with another message.
      const header = new Headers(request.header);
      header.set(HEADER, value);
      return header;
    };
    if (!request.stream) return next({ ...request, header: headerFor(request.message) });
    return peek(request.message, request.signal).then(async ({ first, stream, release }) => {
      try {
        if (request.signal.aborted) throw request.signal.reason;
        return await next({ ...request, header: headerFor(first), message: stream });
      } catch (error) {
        release();
        throw error;
      }
    });
  };
}
