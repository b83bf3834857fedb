// With a wide window, a server can finish a call long before the caller has read it.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { constants, createSecureServer, createServer } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { cert, key } from "../../support/certificate.js";
import { library } from "../../support/client-libraries.js";
import { listen } from "../../support/loopback.js";
import {
  closeWhenIdle,
  frameOf,
  limitPings,
  MiB,
  readAll,
  sendRows,
  startNetwork,
} from "../../support/network.js";
import { shopProgram } from "../../support/shop-program.js";
import { auth, createClients, note, only } from "./notes.js";

const { Code } = library("@connectrpc/connect");

async function setUp(server, options) {
  const network = await startNetwork(await listen(server), 4);
  const { notes } = createClients({ baseUrl: network.baseUrl, auth, ...options });
  const closed = () => vi.waitFor(() => expect(network.countOpen()).toBe(0), 10_000);
  return { network, notes, closed };
}

test.each([
  [0, "OK"],
  [Code.DataLoss, Code.DataLoss],
])("a reader that pauses while the server closes gets all, and status %i", async (sent, status) => {
  const server = closeWhenIdle(createServer()).on("stream", (stream) =>
    sendRows(stream.resume(), 64, sent),
  );
  const { notes, closed } = await setUp(server);
  const pause = (count) => count === 1 && closed();
  expect(await readAll(notes.pull(only(note)), pause)).toEqual([64, status]);
});

test.each([
  ["stays open", 0],
  ["is held back", 20],
])("that holds too if its own stream of requests %s", async (_, uploads) => {
  const server = createServer().on("stream", (stream) => sendRows(stream, 64));
  const { notes, closed } = await setUp(server, { pingIntervalMs: 100 });
  async function* requests() {
    yield note;
    for (let sent = 0; sent < uploads; sent++) yield { data: new Uint8Array(50_000) };
    await new Promise(() => {});
  }
  // Like grpc-js, this server has begun to read, and so does not reset the stream when it ends.
  server.on("stream", (stream) => stream.once("data", () => stream.pause()));
  const pause = (count) => count === 1 && closed();
  expect(await readAll(notes.pull(requests()), pause)).toEqual([64, "OK"]);
});

test("no ping is sent for a call that the server has finished", async () => {
  let pings = 0;
  const server = limitPings(createServer()).on("stream", (stream) => {
    const { session } = stream;
    sendRows(stream.resume(), 64);
    stream.on("close", () => session.on("ping", () => pings++));
  });
  const { notes } = await setUp(server, { pingIntervalMs: 200 });
  const pause = (count) => count === 1 && sleep(1000);
  expect([await readAll(notes.pull(only(note)), pause), pings]).toEqual([[64, "OK"], 0]);
});

test("a steady reader gets 9 MB from a server that limits pings", async () => {
  const server = limitPings(createServer()).on("stream", (stream) =>
    sendRows(stream.resume(), 550),
  );
  const { notes } = await setUp(server, { pingIntervalMs: 100 });
  expect(await readAll(notes.pull(only(note)), () => sleep(4))).toEqual([550, "OK"]);
});

test("reading a finished response does not make a quiet connection look alive", async () => {
  const server = createServer().on("stream", (stream) => sendRows(stream.resume(), 1));
  const options = { pingIntervalMs: 1000, idleConnectionTimeoutMs: Infinity };
  const { notes, network } = await setUp(server, options);
  await readAll(notes.pull(only(note)), () => sleep(850));
  network.silence();
  await notes.get(note, { timeoutMs: 10_000 });
  expect(network.links).toHaveLength(2);
});

test("a call that has sent all of its requests is not reset, which servers count against a client", async () => {
  const server = createServer().on("stream", (stream) => {
    stream.resume().on("end", () => sendRows(stream, 1));
  });
  const { notes, network } = await setUp(server);
  await notes.get(note);
  const sent = [];
  network.links[0].client.on("data", (bytes) => sent.push(bytes));
  await readAll(notes.pull(only(note)), () => sleep(20));
  for (const _ of [1, 2]) await notes.get(note);
  // A frame has its length in three bytes, and then its type, of which 1 is HEADERS and 3 a reset.
  const types = [];
  for (
    let rest = Buffer.concat(sent);
    rest.length > 0;
    rest = rest.subarray(9 + rest.readUIntBE(0, 3))
  ) {
    types.push(rest[3]);
  }
  expect(types.filter((type) => type === 1 || type === 3)).toEqual([1, 1, 1]);
});

test("a response that is cut off is not taken for a whole one", async () => {
  const server = createServer().on("stream", (stream) => {
    stream.on("error", () => {}).resume();
    stream.respond({ "content-type": "application/grpc" });
    stream.write(frameOf(MiB), () => stream.close(constants.NGHTTP2_NO_ERROR));
  });
  const { notes } = await setUp(server);
  expect(await readAll(notes.pull(only(note)), () => sleep(50))).toEqual([1, Code.Internal]);
});

/** Runs `code` until it exits. It can ask `held()` how many MiB it has gained since its start. */
async function runWithMemory(server, code) {
  const program = `
    const used = async () => {
      for (const _ of [1, 2]) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return (heapUsed + arrayBuffers) / 2 ** 20;
    };
    const atStart = await used();
    const held = async () => (await used()) - atStart;
    ${code}`;
  const options = { ...shopProgram("connect", await listen(server), program), timeout: 60_000 };
  const args = ["--expose-gc", "main.mjs"];
  return Number((await promisify(execFile)(process.execPath, args, options)).stdout);
}

test("a process that aborts finished responses keeps none of them, and exits", async () => {
  const server = createSecureServer({ cert, key }).on("stream", (stream, headers) => {
    if (headers[":path"].endsWith("/ListBooks")) {
      server.finished = once(stream, "close");
      return sendRows(stream.resume(), 128);
    }
    // Its answer tells the caller that all of the stream has arrived.
    void server.finished.then(() => sendRows(stream.resume(), 1));
  });
  const code = `
    for (let count = 0; count < 30; count++) {
      const call = new AbortController();
      await shop.listBooks({}, call)[Symbol.asyncIterator]().next();
      await shop.getBook({});
      call.abort();
    }
    console.log(await held());`;
  expect(await runWithMemory(server, code)).toBeLessThan(12);
});

test.each([100, 5000])(
  "an unread stream of %i-byte messages keeps nothing of a download beside it",
  async (size) => {
    let unread;
    const server = createSecureServer({ cert, key }).on("stream", async (stream, headers) => {
      stream.on("error", () => {}).resume();
      stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
      stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": 0 }));
      if (headers[":path"].endsWith("/SyncBooks")) {
        unread = stream;
        return stream.write(frameOf(0));
      }
      for (let count = 0; count < (4 * MiB) / Math.max(size + 10, 2000); count++) {
        unread.write(frameOf(size));
        await new Promise((resolve) => stream.write(frameOf(30_000), resolve));
      }
      stream.end();
    });
    const code = `
      const call = new AbortController();
      const requests = (async function* () { yield {}; })();
      const unread = shop.syncBooks(requests, call)[Symbol.asyncIterator]();
      await unread.next();
      for await (const _ of shop.listBooks({}));
      console.log(await held());
      call.abort();`;
    expect(await runWithMemory(server, code)).toBeLessThan(4 + 6);
  },
);
