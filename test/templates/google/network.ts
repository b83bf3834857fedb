import { createSecureServer, createServer } from "node:http2";
import { onTestFinished } from "vitest";
import { listen } from "../../recipes/front-end.js";
import { cert, key } from "../../support/certificate.js";
import { startRelay } from "../../support/relay.js";

export async function startNetwork(port, roundTripMs = 0) {
  const relay = await startRelay(port, roundTripMs);
  onTestFinished(relay.close);
  return Object.assign(relay, { baseUrl: `http://127.0.0.1:${relay.port}` });
}

export const MiB = 1024 * 1024;

/** A gRPC frame whose message has `size` bytes in its field 2. */
export function frameOf(size) {
  const length = [0, 7, 14, 21].map((shift) => ((size >> shift) & 127) | (shift < 21 ? 128 : 0));
  const frame = Buffer.concat([Buffer.from([0, 0, 0, 0, 0, 0x12, ...length]), Buffer.alloc(size)]);
  frame.writeUInt32BE(frame.length - 5, 1);
  return frame;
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
