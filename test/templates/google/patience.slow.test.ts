// Connect's connection to Google, where the uplink, the process or the reader is the slow one.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { constants, createSecureServer, createServer } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { cert, key } from "../../support/certificate.js";
import { listen } from "../../support/loopback.js";
import { frameOf, MiB, readAll, startNetwork } from "../../support/network.js";
import { shopProgram } from "../../support/shop-program.js";
import { auth, createClients, note, only } from "./notes.js";

function answer(stream, body = frameOf(0)) {
  stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
  stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" })).end(body);
}

/** Gives what `code` prints, or throws if it does not exit. Its pings time out after 400 ms. */
async function run(onStream, code) {
  const server = createSecureServer({ cert, key });
  server.on("stream", (stream) => onStream(stream.on("error", () => {})));
  const network = await startNetwork(await listen(server), 20);
  const work =
    "const work = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);";
  const options = { ...shopProgram("connect", network.port, work + code), timeout: 15_000 };
  return (await promisify(execFile)(process.execPath, ["main.mjs"], options)).stdout;
}

test("an upload completes while the ping waits behind it", async () => {
  const server = createServer({ settings: { initialWindowSize: 4 * MiB } });
  server.on("session", (session) => session.setLocalWindowSize(4 * MiB));
  server.on("stream", (stream) => {
    const { session } = stream;
    // As gRPC's servers do, it gives back each part of the window as it reads it.
    let window = 4 * MiB;
    stream.on("data", ({ length }) => {
      window += length;
      session.setLocalWindowSize(window);
    });
    stream.on("end", () => answer(stream));
  });
  const network = await startNetwork(await listen(server));
  network.uplinkBytesPerSecond = MiB;
  const timers = { pingIntervalMs: 300, pingTimeoutMs: 1000 };
  const { notes } = createClients({ baseUrl: network.baseUrl, auth, ...timers });
  const uploaded = await notes.upload(only({ ...note, data: new Uint8Array(3 * MiB) }));
  expect(uploaded.name).toBe("");
});

test("a quiet stream outlives a synchronous job that is longer than a ping's timeout", async () => {
  const code = `
    const call = shop.getBook({});
    // The job starts just after the connection has set the timer that waits for a ping's answer.
    const { setTimeout: later } = globalThis;
    globalThis.setTimeout = (then, ms) => {
      if (ms <= 400 && !globalThis.isWorking) {
        globalThis.isWorking = true;
        queueMicrotask(() => work(500));
      }
      return later(then, ms);
    };
    await call;
    console.log("done");`;
  const later = (stream) => setTimeout(() => stream.destroyed || answer(stream), 2000);
  expect(await run(later, code)).toBe("done\n");
});

test("a connection is made though a job outlasts the limit for that", async () => {
  const code = `
    const options = { baseUrl, auth, connectTimeoutMs: 2000 };
    const call = createClient(Shop, createGoogleTransport(Shop, options)).getBook({});
    setTimeout(() => work(2100));
    await call;
    console.log("done");`;
  expect(await run(answer, code)).toBe("done\n");
});

test("a process exits after a status that comes alone during a large write", async () => {
  const deny = (stream) => {
    const status = { "content-type": "application/grpc", "grpc-status": "7" };
    // The stream is read from, or Node.js would reset it.
    stream.once("data", () => stream.pause().respond(status, { endStream: true }));
  };
  const denyAndReset = (stream) => {
    deny(stream);
    // With a reset in the same tick, Node.js 26 would never send the status.
    stream.once("data", () => setImmediate(() => stream.close(constants.NGHTTP2_NO_ERROR)));
  };
  const code = `
    const plain = createClient(Shop, createGoogleTransport(Shop, { baseUrl, auth }));
    async function* books() { yield { text: "x".repeat(3e6) }; }
    console.log(await plain.importBooks(books()).catch((error) => error.code));`;
  expect(await Promise.all([deny, denyAndReset].map((one) => run(one, code)))).toEqual([
    "7\n",
    "7\n",
  ]);
});

test("after a pause, timers run between the rows, and few come after an abort", async () => {
  const rows = Buffer.concat(Array(80_000).fill(frameOf(90)));
  const server = createServer().on("stream", (stream) =>
    answer(stream.on("error", () => {}).resume(), rows),
  );
  const { notes } = createClients({ baseUrl: `http://127.0.0.1:${await listen(server)}`, auth });
  const caller = new AbortController();
  const [count] = await readAll(notes.pull(only(note), caller), async (count) => {
    if (count === 1) await sleep(500);
    if (count === 3000) setImmediate(() => caller.abort());
  });
  // 64 KiB hold 655 rows.
  expect(count).toBeGreaterThanOrEqual(3000);
  expect(count).toBeLessThan(3000 + 3 * 655);
});

test("the same holds for tiny rows that have come in a frame each", async () => {
  const server = createServer().on("stream", async (stream) => {
    stream.on("error", () => {}).resume();
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    for (let row = 0; row < 30_000; row++) {
      await new Promise((resolve) => stream.write(frameOf(15), resolve));
    }
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" })).end();
  });
  const closed = once(server, "stream").then(([stream]) => once(stream, "close"));
  const { notes } = createClients({ baseUrl: `http://127.0.0.1:${await listen(server)}`, auth });
  const caller = new AbortController();
  const [count] = await readAll(notes.pull(only(note), caller), async (count) => {
    if (count === 1) await closed.then(() => sleep(100));
    if (count === 3000) setImmediate(() => caller.abort());
  });
  // 64 KiB hold 2,621 rows.
  expect(count).toBeGreaterThanOrEqual(3000);
  expect(count).toBeLessThan(3000 + 3 * 2621);
});
