export const HEADER = "x-goog-request-params";

export type Route = (request: never) => string | undefined;

/** By gRPC path. A call without a route is passed on untouched. */
export type Routes = { readonly [path: string]: Route | undefined };

/** Leaves out RPCs that have no header, so that their calls are passed on at once. */
export function without(routes: Routes, paths: string[]): Routes {
  return Object.fromEntries(Object.entries(routes).filter(([path]) => !paths.includes(path)));
}

/** The header for a call's first message, if there is one. */
export function headerOf(route: Route, message: unknown): string | undefined {
  try {
    return message === undefined ? undefined : route(message as never);
  } catch {
    // The message is malformed, and the client library reports that in its own way.
    return undefined;
  }
}
