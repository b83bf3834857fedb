// The server's part of a script.
import { promisify } from "node:util";
import { Server, ServerCredentials, status } from "@grpc/grpc-js";
import { vi } from "vitest";
import { cert, key, serverTls } from "../../../support/certificate.js";
import { definitions } from "../../../support/example-services.js";
import { freeAddress, isOpen } from "../../../support/loopback.js";
import { limitPings } from "../../../support/network.js";
import { spawnNginx } from "../../../support/nginx.js";

const grpcOptions = {
  "closes when idle": { "grpc.max_connection_idle_ms": 200 },
  "retires when old": { "grpc.max_connection_age_ms": 300 },
  "is cut when old": {
    "grpc.max_connection_age_ms": 300,
    "grpc.max_connection_age_grace_ms": 500,
  },
};

/** nginx cuts no connection and limits no pings, so it does other things in their place. */
const nginxDirectives = {
  "closes when idle": "keepalive_timeout 200ms;",
  "retires when old": "keepalive_time 300ms;",
  "is cut when old": "keepalive_requests 1;",
  "limits pings": "keepalive_timeout 200ms; lingering_close off;",
};

/** Gives the `port` on which it takes TLS, and `stop`. */
export async function startServers({ server, connection, calls }) {
  if (server === "grpc-js") return startGrpcJs(calls, serverTls(), connection);
  const backend = await startGrpcJs(calls, ServerCredentials.createInsecure(), "is kept");
  const port = Number((await freeAddress()).split(":")[1]);
  const nginx = await spawnNginx(
    `server {
      listen 127.0.0.1:${port} ssl; http2 on; ssl_certificate cert; ssl_certificate_key key;
      client_max_body_size 0; error_log /dev/null; ${nginxDirectives[connection] ?? ""}
      location / { grpc_pass grpc://127.0.0.1:${backend.port}; }
    }`,
    { cert, key },
  );
  await vi.waitUntil(() => isOpen(port), { timeout: 30_000, interval: 10 });
  return { port, stop: () => [nginx.kill(), backend.stop()] };
}

async function startGrpcJs(calls, credentials, connection) {
  const server = new Server(grpcOptions[connection]);
  const handle = async (call, respond) => {
    const { name, parent } = call.request ?? (await firstRequest(call));
    await answer(calls[(name ?? parent).split("/")[1]], call, respond);
  };
  const service = definitions["shop.v1.Shop"];
  server.addService(service, Object.fromEntries(Object.keys(service).map((rpc) => [rpc, handle])));
  const port = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", credentials);
  if (connection === "limits pings") limitPings(...server.http2Servers.keys());
  return { port, stop: () => server.forceShutdown() };
}

function firstRequest(call) {
  return new Promise((resolve) => call.once("data", resolve).once("data", () => call.pause()));
}

async function answer({ upload, ending, messages, messageBytes }, call, respond) {
  if (!call.request && upload === "ends") await new Promise((end) => call.resume().on("end", end));
  const text = "x".repeat(messageBytes);
  const error = ending === "error" && { code: status.DATA_LOSS, details: "as scripted" };
  if (respond) {
    if (ending === "OK" || error) respond(error || null, { text });
    return;
  }
  for (let index = 0; index < messages && !call.cancelled; index++) {
    const hasRoom = call.write({ name: String(index), text });
    if (!hasRoom) await new Promise((resolve) => call.once("drain", resolve));
  }
  if (error) call.emit("error", error);
  else if (ending !== "deadline") call.end();
}
