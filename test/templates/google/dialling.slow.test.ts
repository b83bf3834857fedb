// Connect's connection to a host that has an IPv4 and an IPv6 address.
import { once } from "node:events";
import * as net from "node:net";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { library } from "../../support/client-libraries.js";
import { freeAddress } from "../../support/loopback.js";
import { auth, createClients, note, serve } from "./notes.js";

const { Code } = library("@connectrpc/connect");

const ipv4 = { address: "127.0.0.1", family: 4 };
const ipv6 = { address: "::1", family: 6 };

function call(port, addresses, more) {
  const lookup = (_host, _options, done) => setImmediate(done, null, addresses);
  const options = { baseUrl: `http://localhost:${port}`, auth, nodeOptions: { lookup, ...more } };
  return createClients(options).notes.get(note);
}

/**
 * A relay on IPv4 whose queue of connections is full for a while. The system drops a client's first
 * packet then, and the client sends it again after a second.
 */
async function slowToShakeHands(target, fullMs) {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const code = `
    const { connect, createServer } = require("node:net");
    const { parentPort, workerData: { gate, target } } = require("node:worker_threads");
    const server = createServer((client) => {
      client.on("error", () => {}).pipe(connect(target, "127.0.0.1").on("error", () => {})).pipe(client);
    });
    server.listen({ host: "127.0.0.1", port: 0, backlog: 1 }, () => {
      parentPort.postMessage(server.address().port);
      Atomics.wait(gate, 0, 0);
    });`;
  const relay = new Worker(code, { eval: true, workerData: { gate, target }, execArgv: [] });
  const [port] = await once(relay, "message");
  const queued = [1, 2].map(() => net.connect(port, "127.0.0.1").on("error", () => {}));
  await Promise.all(queued.map((socket) => once(socket, "connect")));
  const timer = setTimeout(() => Atomics.notify(gate, 0), fullMs);
  onTestFinished(async () => {
    clearTimeout(timer);
    for (const socket of queued) socket.destroy();
    await relay.terminate();
  });
  return port;
}

test("it connects if IPv6 does not work, and the handshake of IPv4 takes a second", async () => {
  const port = await slowToShakeHands((await serve()).port, 500);
  expect(await call(port, [ipv4, ipv6])).toMatchObject({ name: "" });
});

test("it goes on to the next address if one never answers", async () => {
  const server = await serve();
  const port = await slowToShakeHands(server.port, 60_000);
  const other = net.createServer((client) => {
    client.pipe(net.connect(server.port, "127.0.0.1").on("error", () => {})).pipe(client);
    onTestFinished(() => client.destroy());
  });
  await once(other.listen(port, "127.0.0.2"), "listening");
  onTestFinished(() => void other.close());
  expect(await call(port, [ipv4, { ...ipv4, address: "127.0.0.2" }])).toMatchObject({ name: "" });
});

test("a limit in nodeOptions wins", async () => {
  const port = await slowToShakeHands((await serve()).port, 500);
  const limit = { autoSelectFamilyAttemptTimeout: 50 };
  await expect(call(port, [ipv4, ipv6], limit)).rejects.toThrow(`ETIMEDOUT 127.0.0.1:${port}`);
});

test("so does a longer limit for the whole process", async () => {
  const before = net.getDefaultAutoSelectFamilyAttemptTimeout();
  net.setDefaultAutoSelectFamilyAttemptTimeout(15_000);
  onTestFinished(() => net.setDefaultAutoSelectFamilyAttemptTimeout(before));
  const port = await slowToShakeHands((await serve()).port, 2500);
  expect(await call(port, [ipv4, ipv6])).toMatchObject({ name: "" });
});

test.each([
  ["IPv4", [ipv4, ipv6]],
  ["IPv6", [ipv6, ipv4]],
])(
  "if no address answers, with %s first, the error has the cause of each",
  async (_, addresses) => {
    const port = (await freeAddress()).split(":")[1];
    const error = await call(port, addresses).catch((error) => error);
    expect(error.code).toBe(Code.Unavailable);
    expect(error.message).toContain(`ECONNREFUSED 127.0.0.1:${port}`);
    expect(error.message).toContain(`::1:${port}`);
  },
);
