// What Connect's connection to Google does on a network that is slow, or fails.
import { once } from "node:events";
import { constants, createServer } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cert } from "../../support/certificate.js";
import { library } from "../../support/client-libraries.js";
import { listen } from "../../support/loopback.js";
import {
  frameOf,
  MiB,
  networksAtRest,
  serveInOneRoundTrip,
  startNetwork,
} from "../../support/network.js";
import { auth, createClients, firstOf, note, only, serve } from "./notes.js";

const { Code } = library("@connectrpc/connect");
const { Http2SessionManager } = library("@connectrpc/connect-node");

const minutes = (count) => count * 60_000;
const until = (check) => vi.waitFor(check, { timeout: 5000, interval: 5 });

/** A server that answers `Get` at once, and gives a stream one message. It counts pings. */
async function startServer() {
  const seen = { pings: 0, streams: [] };
  const server = createServer().on("session", (session) => session.on("ping", () => seen.pings++));
  server.on("stream", (stream, headers) => {
    seen.streams.push(stream.on("error", () => {}).resume());
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
    stream.write(frameOf(0));
    if (headers[":path"].endsWith("/Get")) stream.end();
  });
  return Object.assign(seen, { network: await startNetwork(await listen(server)) });
}

async function setUp(options = {}) {
  const server = await startServer();
  const { network } = server;
  const { notes } = createClients({ baseUrl: network.baseUrl, auth, ...options });
  /** Gives `next`, a promise of the stream's second message or its error. */
  const openStream = async () => {
    const responses = notes.pull(only(note))[Symbol.asyncIterator]();
    await responses.next();
    return { responses, next: responses.next().catch((error) => error) };
  };
  return { server, network, notes, openStream };
}

/** From here on, time passes only by the result, which also lets bytes travel. */
function controlTime() {
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  return async (milliseconds) => {
    await networksAtRest();
    vi.advanceTimersByTime(milliseconds);
    await networksAtRest();
  };
}

const stateOf = (promise) => Promise.race([promise, networksAtRest().then(() => "open")]);

describe("the receive window", () => {
  test.each([
    ["a unary call", (notes) => notes.get(note, { timeoutMs: 5000 })],
    [
      "a stream",
      async (notes) => (await firstOf(notes.pull(only(note), { timeoutMs: 5000 }))).value,
    ],
  ])("lets %s get 4 MiB in one round trip, on each new connection", async (_, call) => {
    const network = await serveInOneRoundTrip({ tls: true });
    const nodeOptions = { ca: cert, settings: { enablePush: false } };
    const baseUrl = `https://localhost:${network.port}`;
    const { notes } = createClients({ baseUrl, auth, nodeOptions });
    for (const index of [0, 1]) {
      expect((await call(notes)).data.length).toBe(4 * MiB - 100);
      network.links[index].client.destroy();
      await networksAtRest();
    }
  });

  test.each([100_000, 8 * MiB])("is %i if the user says so", async (initialWindowSize) => {
    const { server, openStream } = await setUp({
      nodeOptions: { settings: { initialWindowSize } },
    });
    await openStream();
    const { session } = server.streams[0];
    expect(session.remoteSettings.initialWindowSize).toBe(initialWindowSize);
    await until(() => expect(session.state.remoteWindowSize).toBe(initialWindowSize - 10));
  });

  test("is all that a stream holds which is not read, and other calls go on", async () => {
    const { server, notes } = await setUp();
    await firstOf(notes.pull(only(note)));
    const [stream] = server.streams;
    let sent = 0;
    const send = (error) => error || stream.write(frameOf(MiB / 4), (error) => send(error, sent++));
    send();
    await until(() => expect(sent).toBeGreaterThanOrEqual(15));
    for (let count = 0; count < 20; count++) await notes.get(note);
    expect(sent).toBeLessThanOrEqual(16 + 2);
  });
});

describe("when the connection falls silent", () => {
  const failure = (call) => call.catch((error) => error);

  test("a stream can be reopened at once, also after a call that timed out", async () => {
    const pass = controlTime();
    const { network, notes, openStream } = await setUp();
    const { next } = await openStream();
    const reopened = next.then(openStream);
    network.silence();
    await pass(minutes(3));
    const call = failure(notes.get(note, { timeoutMs: 100 }));
    await pass(100);
    expect(await call).toMatchObject({ code: Code.DeadlineExceeded });
    await pass(minutes(2));
    await pass(15_000);
    expect(await stateOf(next)).toMatchObject({ code: Code.Unavailable });
    await reopened;
    await until(() => expect([network.links.length, network.countOpen()]).toEqual([2, 1]));
  });

  test("steady calls succeed again within the interval, and a stream does not hang", async () => {
    const pass = controlTime();
    const { network, notes } = await setUp();
    await notes.get(note);
    network.silence();
    const outcomes = [];
    let stream;
    for (const minute of [0, 1, 2, 3, 4, 5]) {
      if (minute === 2) stream = failure(firstOf(notes.pull(only(note))));
      const call = failure(notes.get(note, { timeoutMs: 1000 }));
      await pass(minutes(1));
      outcomes.push((await call).code);
    }
    expect(outcomes.slice(0, 4)).toEqual(Array(4).fill(Code.DeadlineExceeded));
    expect(outcomes[5]).toBeUndefined();
    expect(await stateOf(stream)).toMatchObject({ code: Code.Unavailable });
  });

  test("it is not used after the interval, even if the clock was set back", async () => {
    const pass = controlTime();
    const { network, notes } = await setUp({ idleConnectionTimeoutMs: Infinity });
    await notes.get(note);
    network.silence();
    vi.setSystemTime(Date.now() - minutes(60));
    await pass(minutes(5));
    expect(await Promise.race([notes.get(note), sleep(5000, "hangs")])).toMatchObject({ name: "" });
  });

  test("after a GOAWAY, a quiet stream lives while the server answers, and no longer", async () => {
    const pass = controlTime();
    const { server, network, openStream } = await setUp();
    const { next } = await openStream();
    server.streams[0].session.goaway(constants.NGHTTP2_NO_ERROR, server.streams[0].id);
    await pass(minutes(5));
    await pass(15_000);
    expect(await stateOf(next)).toBe("open");
    network.silence();
    await pass(minutes(5));
    await pass(15_000);
    expect(await stateOf(next)).toMatchObject({ code: Code.Unavailable });
  });

  test("a stream is still watched after a GOAWAY has sent later calls elsewhere", async () => {
    const pass = controlTime();
    const { server, network, openStream } = await setUp();
    const { next } = await openStream();
    server.streams[0].session.goaway(constants.NGHTTP2_NO_ERROR, server.streams[0].id);
    await pass(0);
    network.silence();
    const later = await openStream();
    await pass(minutes(5));
    await pass(15_000);
    expect(await stateOf(next)).toMatchObject({ code: Code.Unavailable });
    expect(await stateOf(later.next)).toBe("open");
  });
});

test("a TLS handshake that stalls is given up after 20 seconds, and the next call connects", async () => {
  const server = await serve({ tls: true });
  const network = await startNetwork(server.port);
  const pass = controlTime();
  const { notes } = createClients({
    ...server.options,
    baseUrl: `https://localhost:${network.port}`,
    auth,
  });
  network.isDown = true;
  const call = notes.get(note).catch((error) => error);
  // Looking up the name takes another thread.
  while (network.links.length === 0) await networksAtRest();
  await pass(19_000);
  expect(await stateOf(call)).toBe("open");
  await pass(1000);
  expect(await stateOf(call)).toMatchObject({ code: Code.Unavailable });
  await until(() => expect(network.countOpen()).toBe(0));
  network.isDown = false;
  await notes.get(note);
  expect(server.calls).toHaveLength(1);
});

test("connectTimeoutMs changes that limit", async () => {
  const { port } = Object.assign(await startNetwork((await serve()).port), { isDown: true });
  const { notes } = createClients({
    baseUrl: `https://localhost:${port}`,
    auth,
    connectTimeoutMs: 50,
  });
  await expect(notes.get(note, { timeoutMs: 5000 })).rejects.toMatchObject({
    code: Code.Unavailable,
  });
});

test("a call does not hang if the connection is reset after a GOAWAY", async () => {
  const server = createServer().on("stream", (stream) => {
    stream.on("error", () => {}).session.goaway(constants.NGHTTP2_NO_ERROR, stream.id);
    void networksAtRest().then(() => network.links[0].client.resetAndDestroy());
  });
  const network = await startNetwork(await listen(server));
  const { notes } = createClients({ baseUrl: network.baseUrl, auth });
  await expect(notes.get(note, { timeoutMs: 5000 })).rejects.toMatchObject({ code: Code.Internal });
});

describe("after a pause", () => {
  test.each([Infinity, minutes(60)])(
    "with idleConnectionTimeoutMs %d, no connections pile up",
    async (idleConnectionTimeoutMs) => {
      const pass = controlTime();
      const { network, notes } = await setUp({ idleConnectionTimeoutMs });
      for (const _ of [1, 2, 3]) {
        await notes.get(note);
        await pass(minutes(6));
      }
      expect([network.links.length, network.countOpen()]).toEqual([3, 1]);
    },
  );

  test("the old connection closes when its last stream ends", async () => {
    const pass = controlTime();
    const { server, network, notes, openStream } = await setUp();
    const { next } = await openStream();
    await pass(minutes(4.5));
    await notes.get(note);
    expect(network.countOpen()).toBe(2);
    server.streams[0].end();
    expect(await next).toMatchObject({ done: true });
    await pass(0);
    expect(network.countOpen()).toBe(1);
  });
});

describe("pings", () => {
  test("are sent only when nothing was read for the interval", async () => {
    const pass = controlTime();
    const { server, openStream } = await setUp();
    const { next } = await openStream();
    await pass(minutes(3));
    server.streams[0].write(frameOf(0));
    await next;
    await pass(minutes(4));
    expect(server.pings).toBe(0);
    await pass(minutes(1));
    await pass(minutes(5));
    expect(server.pings).toBe(2);
  });

  test.each([
    [{ idleConnectionTimeoutMs: Infinity }, { pings: 0, connections: 2 }],
    [{ pingIdleConnection: true }, { pings: 2, connections: 1 }],
    [{ pingIntervalMs: Infinity }, { pings: 0, connections: 1 }],
    [
      { pingIntervalMs: Infinity, idleConnectionTimeoutMs: 1000 },
      { pings: 0, connections: 2 },
    ],
  ])("with %o, 14.5 idle minutes give %o", async (options, expected) => {
    const pass = controlTime();
    const { server, network, notes } = await setUp(options);
    await notes.get(note);
    for (const step of [5, 5, 4.5]) await pass(minutes(step));
    await notes.get(note);
    expect({ pings: server.pings, connections: network.links.length }).toEqual(expected);
  });

  test("are put off by the headers of a response too", async () => {
    let pings = 0;
    const server = createServer().on("session", (session) => session.on("ping", () => pings++));
    const { baseUrl } = await startNetwork(await listen(server));
    const pass = controlTime();
    createClients({ baseUrl, auth })
      .notes.get(note)
      .catch(() => {});
    const [stream] = await once(server, "stream");
    await pass(minutes(3));
    stream.on("error", () => {}).respond({ "content-type": "application/grpc" });
    await pass(minutes(4));
    expect(pings).toBe(0);
    await pass(minutes(1));
    expect(pings).toBe(1);
  });

  test("wait for pingTimeoutMs", async () => {
    const pass = controlTime();
    const { network, openStream } = await setUp({ pingIntervalMs: 2000, pingTimeoutMs: 500 });
    const { next } = await openStream();
    network.silence();
    await pass(2499);
    expect(await stateOf(next)).toBe("open");
    await pass(1);
    expect(await stateOf(next)).toMatchObject({ code: Code.Unavailable });
  });

  test("come half as often once the server has said too_many_pings", async () => {
    const pass = controlTime();
    const { server, openStream } = await setUp();
    const { next } = await openStream();
    const { session, id } = server.streams[0];
    session.goaway(constants.NGHTTP2_ENHANCE_YOUR_CALM, id, Buffer.from("too_many_pings"));
    await next;
    await openStream();
    await pass(minutes(9));
    expect(server.pings).toBe(0);
    await pass(minutes(1));
    expect(server.pings).toBe(1);
  });
});

test("a sessionManager of the user's is used as it is", async () => {
  const { network, streams } = await startServer();
  const sessionManager = new Http2SessionManager(network.baseUrl);
  const { notes } = createClients({ baseUrl: network.baseUrl, auth, sessionManager });
  await firstOf(notes.pull(only(note)));
  expect(sessionManager.state()).toBe("open");
  expect(streams[0].session.remoteSettings.initialWindowSize).toBe(65_535);
  sessionManager.abort();
  await once(network.links[0].client, "end");
});
