import type { GrpcTransportOptions } from "@connectrpc/connect-node";
import { type Connection, type ConnectionSettings, openConnection } from "./connection.js";
import { addressTimeoutMs } from "./dialling.js";
import type { Http2Stream, SessionManager } from "./http2-types.js";

/** The bytes that a server may send in one round trip. The default of Node.js is 64 KiB. */
const RECEIVE_WINDOW = 4 * 1024 * 1024;

/** Without pings, a stream on a connection that has dropped in silence would wait for ever. */
const PING_INTERVAL_MS = 5 * 60_000;

/** Connect 2.3 added `connectTimeoutMs`. */
export type SessionOptions = Omit<GrpcTransportOptions, "baseUrl"> & { connectTimeoutMs?: number };

/** Sends each call on the current connection, or on a new one if that has ended or may be dead. */
export function googleSessions(baseUrl: string, options: SessionOptions): SessionManager {
  const settings = connectionSettings(options);
  const connectionOf = new WeakMap<Http2Stream, Connection>();
  let current: Connection | undefined;
  return {
    authority: new URL(baseUrl).origin,
    async request(...args) {
      if (!current?.takesCalls()) {
        current?.closeAfterLastCall();
        current = openConnection(baseUrl, settings);
      }
      const connection = current;
      const stream = await connection.request(...args);
      connectionOf.set(stream, connection);
      return stream;
    },
    notifyResponseByteRead(stream) {
      // What is read from a closed stream may have arrived long ago.
      if (!stream.closed) connectionOf.get(stream)?.heard();
    },
  };
}

function connectionSettings(options: SessionOptions): ConnectionSettings {
  const { nodeOptions, pingIdleConnection = false } = options;
  const pingIntervalMs = options.pingIntervalMs ?? PING_INTERVAL_MS;
  // Unless it is pinged, a connection that was idle for the interval is not used again.
  const idleMs = Math.min(pingIdleConnection ? Infinity : pingIntervalMs, 15 * 60_000);
  const initialWindowSize = nodeOptions?.settings?.initialWindowSize ?? RECEIVE_WINDOW;
  return {
    connectTimeoutMs: options.connectTimeoutMs ?? 20_000,
    idleConnectionTimeoutMs: options.idleConnectionTimeoutMs ?? idleMs,
    pingIntervalMs,
    pingTimeoutMs: options.pingTimeoutMs ?? 15_000,
    pingIdleConnection,
    nodeOptions: {
      // With its default of 10 MB, Node.js fails all other calls while large ones are under way.
      maxSessionMemory: Number.MAX_SAFE_INTEGER,
      autoSelectFamilyAttemptTimeout: addressTimeoutMs(),
      ...nodeOptions,
      settings: { ...nodeOptions?.settings, initialWindowSize },
    },
  };
}
