import { once } from "node:events";
import { createServer } from "node:http2";
import { connect } from "node:net";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

/** Gives the port. The server stops when the test ends. */
export async function listen(server) {
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return server.address().port;
}

/** Answers any gRPC call with `response`. `calls` has what `record` made of each. */
export async function serveAnyRpc(
  record = (headers) => headers["x-goog-request-params"],
  response = Buffer.alloc(0),
) {
  const calls = [];
  const sessions = [];
  const server = createServer().on("session", (session) => sessions.push(session));
  server.on("stream", async (stream, headers) => {
    stream.on("error", () => {});
    const chunks = [];
    await once(
      stream.on("data", (chunk) => chunks.push(chunk)),
      "end",
    );
    calls.push(record(headers, Buffer.concat(chunks)));
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
    const prefix = Buffer.alloc(5);
    prefix.writeUInt32BE(response.length, 1);
    stream.end(Buffer.concat([prefix, response]));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const session of sessions) session.destroy();
    server.close();
  });
  return { calls, address: `127.0.0.1:${server.address().port}` };
}

export async function freeAddress() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await promisify(server.close.bind(server))();
  return `127.0.0.1:${port}`;
}

export async function isOpen(port) {
  const socket = connect(port, "127.0.0.1");
  const [opened] = await Promise.allSettled([once(socket, "connect")]);
  socket.destroy();
  return opened.status === "fulfilled";
}
