import { Code, ConnectError } from "@connectrpc/connect";
import { type GrpcTransportOptions, Http2SessionManager } from "@connectrpc/connect-node";
import { withCauses } from "./dialling.js";
import type { Http2Session, SessionManager } from "./http2-types.js";
import { copyWaitingChunks, readAheadWhenFinished } from "./response.js";
import { connectionTimer } from "./timer.js";

/** Connect's options of these names, with our defaults. A transport's connections share them. */
export interface ConnectionSettings {
  connectTimeoutMs: number;
  idleConnectionTimeoutMs: number;
  pingIntervalMs: number;
  pingTimeoutMs: number;
  pingIdleConnection: boolean;
  nodeOptions: GrpcTransportOptions["nodeOptions"] & {
    autoSelectFamilyAttemptTimeout: number;
    settings: { initialWindowSize: number };
  };
}

export interface Connection {
  request: SessionManager["request"];
  /** Notes that the server has just sent something. */
  heard(): void;
  /** False once the connection has ended, or has been quiet for so long that it may be dead. */
  takesCalls(): boolean;
  closeAfterLastCall(): void;
}

/**
 * One HTTP/2 connection. Connect's manager opens it, and closes it when it is idle. That manager's
 * pings stay off. Before Connect 2.3.0 they can hang calls or end the process, and in 2.4.1 they
 * still stop at a GOAWAY. One timer here stands for them:
 *
 *   connecting ── up ──> quiet ── `pingIntervalMs` ──> pinged ── `pingTimeoutMs` ──> destroyed
 *                          ^────── the server is heard ───┘
 */
export function openConnection(baseUrl: string, settings: ConnectionSettings): Connection {
  const { connectTimeoutMs, idleConnectionTimeoutMs, nodeOptions } = settings;
  const socketCloser = new AbortController();
  // From 2.3.0, Connect limits the time to connect too, but blames the server for a busy process.
  const limits = { connectTimeoutMs: Infinity, idleConnectionTimeoutMs };
  const socketOptions = { signal: socketCloser.signal, ...nodeOptions };
  const manager = new Http2SessionManager(baseUrl, limits, socketOptions);
  const timer = connectionTimer();
  let session: Http2Session | undefined;
  let openCalls = 0;
  let isReplaced = false;
  // By the wall clock, which goes on while a process is frozen and its timers stand still.
  let heardAt = Date.now();
  let bytesHeard = 0;

  const destroy = (reason: string): void => {
    manager.abort(new ConnectError(reason, Code.Unavailable));
    // Node.js would keep the socket, and with it the process, until all that it holds is sent.
    socketCloser.abort();
  };
  timer.awaitAnswer(connectTimeoutMs, () => destroy("connection establishment timed out"));

  const heard = (): void => {
    heardAt = Date.now();
    awaitSilence();
  };

  const awaitSilence = (): void => {
    bytesHeard = bytesReadBy(session);
    timer.set(settings.pingIntervalMs, ping);
  };

  // Any byte is a sign of life. While a ping waits behind an upload, only window updates come.
  const hasNewBytes = (): boolean => bytesReadBy(session) > bytesHeard;

  const ping = (): void => {
    if (session === undefined || session.destroyed) return;
    if (openCalls === 0 && !settings.pingIdleConnection) {
      // Nothing watches the connection from here on, so it must not take another call.
      heardAt = -Infinity;
      return;
    }
    if (openCalls > 0 && hasNewBytes()) {
      awaitSilence();
      return;
    }
    timer.awaitAnswer(settings.pingTimeoutMs, () =>
      hasNewBytes() ? heard() : destroy("PING timed out"),
    );
    const onAnswer = (error: Error | null): void => {
      if (!error) heard();
    };
    // After a GOAWAY, Node.js sends no ping. A server must answer empty settings just the same.
    if (session.closed) session.settings({}, onAnswer);
    else session.ping(onAnswer);
  };

  const countCalls = (change: number): void => {
    openCalls += change;
    // An open call's socket keeps the process alive. But if a reset meets a write, Node.js stops
    // watching that socket and reports nothing, and the process must then live to ping.
    timer.holdProcess(openCalls > 0);
  };

  const closeIfDone = (): void => {
    if (!isReplaced || openCalls > 0) return;
    timer.clear();
    session?.destroy();
  };

  return {
    heard,
    async request(...args) {
      const stream = await manager.request(...args).catch((error) => {
        throw withCauses(error);
      });
      if (stream.session && stream.session !== session) {
        session = stream.session;
        prepareSession(stream.session, settings);
        stream.session.on("goaway", heard);
        heard();
      }
      readAheadWhenFinished(stream);
      copyWaitingChunks(stream);
      countCalls(1);
      let hasResponse = false;
      stream.once("response", () => {
        hasResponse = true;
        heard();
      });
      stream.once("trailers", heard);
      stream.once("close", () => {
        // Connect waits for ever for the response of a stream that ends like this. That is fixed in
        // Connect 2.3.0, so this can go once no older version is supported.
        if (!hasResponse && stream.rstCode === 0) {
          stream.emit("error", new ConnectError("stream closed with no response", Code.Internal));
        }
        countCalls(-1);
        closeIfDone();
      });
      return stream;
    },
    takesCalls() {
      const state = manager.state();
      if (state === "connecting") return true;
      if (state === "closed" || state === "error") return false;
      // After a GOAWAY, the manager would open a second session, and the timer can watch only one.
      if (session?.closed || session?.destroyed) return false;
      const { pingIdleConnection, pingIntervalMs, pingTimeoutMs } = settings;
      // A NAT may forget a quiet connection soon after the interval, unless pings keep it open.
      const trustedMs = pingIdleConnection ? pingIntervalMs + pingTimeoutMs : 0.8 * pingIntervalMs;
      return Date.now() - heardAt <= trustedMs;
    },
    closeAfterLastCall() {
      isReplaced = true;
      closeIfDone();
    },
  };
}

function bytesReadBy(session: Http2Session | undefined): number {
  return session?.socket?.bytesRead ?? 0;
}

function prepareSession(session: Http2Session, settings: ConnectionSettings): void {
  // `initialWindowSize` is for each stream. The connection has a window too, of at least 64 KiB.
  session.setLocalWindowSize(Math.max(settings.nodeOptions.settings.initialWindowSize, 65_535));
  // Each call gets the error itself. Connect stops listening, which ends the process. That is fixed
  // in Connect 2.3.0, so this can go once no older version is supported.
  session.on("error", () => {});
  session.on("goaway", (_code: number, _lastStream: number, data: unknown) => {
    // gRPC asks this of a client: https://github.com/grpc/proposal/blob/master/A8-client-side-keepalive.md
    if (String(data) === "too_many_pings") settings.pingIntervalMs *= 2;
  });
}
