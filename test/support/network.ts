import { once } from "node:events";
import { constants, createSecureServer, createServer } from "node:http2";
import * as net from "node:net";
import { onTestFinished } from "vitest";
import { cert, key } from "./certificate.js";
import { listen } from "./loopback.js";
import { startRelay } from "./relay.js";

const networks = new Set();

export async function startNetwork(port, roundTripMs = 0) {
  const relay = await startRelay(port, roundTripMs);
  networks.add(relay);
  onTestFinished(() => {
    networks.delete(relay);
    relay.close();
  });
  return Object.assign(relay, { baseUrl: `http://127.0.0.1:${relay.port}` });
}

/**
 * Waits until nothing is under way on the test's networks. Loopback keeps its packets in order, so
 * that is certain once a byte has made several round trips of its own, and nothing else has moved.
 */
export async function networksAtRest() {
  const echo = net.createServer((socket) => socket.pipe(socket));
  await once(echo.listen(0, "127.0.0.1"), "listening");
  const probe = net.connect({ port: echo.address().port, host: "127.0.0.1", noDelay: true });
  const traffic = () =>
    [...networks]
      .flatMap(({ links }) => links.flatMap(({ client, server }) => [client, server]))
      .map((socket) => [socket.bytesRead, socket.readyState])
      .join();
  for (let before; before !== traffic(); ) {
    before = traffic();
    for (let trip = 0; trip < 8; trip++) {
      probe.write("?");
      await once(probe, "data");
    }
  }
  probe.end();
  echo.close();
}

/** Closes a connection as soon as its call has ended. */
export function closeWhenIdle(server) {
  return server.on("stream", (stream) => {
    const { session } = stream;
    stream.on("close", () => session.close());
  });
}

/** As grpc-go does by default, this ends a connection at its third ping without an open call. */
export function limitPings(server) {
  return server.on("session", (session) => {
    let open = 0;
    let strikes = 0;
    session.on("stream", (stream) => {
      open++;
      stream.on("close", () => open--);
    });
    session.on("ping", () => {
      if (open > 0 || ++strikes < 3) return;
      session.goaway(constants.NGHTTP2_ENHANCE_YOUR_CALM, 0, Buffer.from("too_many_pings"));
      setImmediate(() => session.destroy());
    });
  });
}

export const MiB = 1024 * 1024;

/** A gRPC frame whose message has `size` bytes in its field 2. */
export function frameOf(size) {
  const length = [0, 7, 14, 21].map((shift) => ((size >> shift) & 127) | (shift < 21 ? 128 : 0));
  const frame = Buffer.concat([Buffer.from([0, 0, 0, 0, 0, 0x12, ...length]), Buffer.alloc(size)]);
  frame.writeUInt32BE(frame.length - 5, 1);
  return frame;
}

/** Answers a call with that many messages of 16 KiB. */
export function sendRows(stream, rows, status = 0) {
  stream.on("error", () => {});
  stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
  stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": status }));
  stream.end(Buffer.concat(Array(rows).fill(frameOf(16 * 1024))));
}

/** Gives the number of messages and the status. It awaits `afterEach` with the count so far. */
export async function readAll(responses, afterEach) {
  let count = 0;
  try {
    for await (const _ of responses) await afterEach(++count);
    return [count, "OK"];
  } catch (error) {
    return [count, error.code];
  }
}

/**
 * Sends nearly 4 MiB for each call, and from then on hears nothing from that connection. So the
 * response arrives only if it fits the windows that the client gave at the start.
 */
export async function serveInOneRoundTrip({ tls }) {
  const server = tls ? createSecureServer({ cert, key }) : createServer();
  server.on("stream", (stream) => {
    stream.on("error", () => {}).resume();
    stream.on("end", () => {
      network.links.at(-1).client.pause();
      stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
      stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
      stream.end(frameOf(4 * MiB - 100));
    });
  });
  const network = await startNetwork(await listen(server), 4);
  return network;
}
