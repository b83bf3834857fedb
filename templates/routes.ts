export const HEADER = "x-goog-request-params";

export type Route = (request: never) => string | undefined;

/** By gRPC path. A call without a route is passed on untouched. */
export type Routes = { readonly [path: string]: Route | undefined };
