import type { GrpcTransportOptions } from "@connectrpc/connect-node";

export type SessionManager = NonNullable<GrpcTransportOptions["sessionManager"]>;

/** It is taken from Connect's types, so that this file compiles without @types/node. */
export type Http2Stream = Awaited<ReturnType<SessionManager["request"]>>;

export type Http2Session = NonNullable<Http2Stream["session"]>;
