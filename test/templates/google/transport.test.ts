import { setMaxListeners } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createHttp2Server } from "node:http2";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { create, toBinary } from "@bufbuild/protobuf";
import { anyPack } from "@bufbuild/protobuf/wkt";
import { Metadata } from "@grpc/grpc-js";
import { GoogleAuth } from "google-auth-library";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { library, versionOf } from "../../support/client-libraries.js";
import { claimsOf, madeUpKey } from "../../support/google-front-end.js";
import { listen } from "../../support/loopback.js";
import { startNetwork } from "../../support/network.js";
import { root } from "../../support/tools.js";
import {
  auth,
  createClients,
  createGoogleTransport,
  firstOf,
  load,
  note,
  only,
  serve,
} from "./notes.js";

const { Code, createClient } = library("@connectrpc/connect");

test("other calls succeed while two uploads of 7 MB are under way", async () => {
  const server = await serve();
  const { notes } = createClients({ ...server.options, auth });
  const uploads = new AbortController();
  onTestFinished(() => uploads.abort());
  for (const _ of [1, 2]) {
    notes.upload(only({ ...note, data: new Uint8Array(7e6) }), uploads).catch(() => {});
  }
  await vi.waitFor(() => expect(server.calls).toHaveLength(2), 10_000);
  await Promise.all(Array.from({ length: 10 }, () => notes.get(note)));
  expect(server.calls).toHaveLength(12);
});

test.each([
  ["a unary call", (notes, options) => notes.get(note, options)],
  ["a stream", (notes, options) => firstOf(notes.pull(only(note), options))],
])(
  "while a token refresh stalls, %s ends at its deadline or when cancelled",
  { timeout: 10_000 },
  async (_, call) => {
    const server = await serve();
    const stalled = { getRequestHeaders: () => new Promise(() => {}) };
    const { notes } = createClients({ ...server.options, auth: stalled });
    await expect(call(notes, { timeoutMs: 20 })).rejects.toMatchObject({
      code: Code.DeadlineExceeded,
    });
    const later = new AbortController();
    setTimeout(() => later.abort(), 20);
    for (const signal of [later.signal, AbortSignal.abort()]) {
      await expect(call(notes, { signal })).rejects.toMatchObject({ code: Code.Canceled });
    }
    expect(server.calls).toEqual([]);
  },
);

test.each([
  [{}, 5 * 60_000],
  [{ pingIntervalMs: 1000 }, 1000],
])(
  "with %j, a stream on a connection that drops in silence fails after a ping",
  { timeout: 10_000 },
  async (options, interval) => {
    const network = await startNetwork((await serve()).port);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    const { notes } = createClients({ baseUrl: network.baseUrl, auth, ...options });
    const responses = notes.pull(only(note))[Symbol.asyncIterator]();
    await responses.next();
    network.silence();
    const failure = responses.next().catch((error) => error);
    // The answer to a ping may take 15 seconds.
    vi.advanceTimersByTime(interval + 14_000);
    expect(await Promise.race([failure, sleep(50, "still open")])).toBe("still open");
    vi.advanceTimersByTime(1000);
    expect(await failure).toMatchObject({ code: Code.Unavailable });
  },
);

test("each service gets its own scopes, a mixin those of the API, and a host one connection", async () => {
  const server = await serve({ tls: true });
  const { notes, reports, operations, unscoped } = createClients(server.options);
  await notes.get(note);
  await reports.get(note);
  await operations.getOperation(note);
  await unscoped.get(note);
  expect(server.calls.map(({ authorization }) => authorization)).toEqual([
    "scope/read,scope/write",
    "scope/reports",
    "scope/read,scope/write",
    "https://www.googleapis.com/auth/cloud-platform",
  ]);
  expect(new Set(server.calls.map(({ peer }) => peer)).size).toBe(2);
});

test("services with the same scopes share a token", async () => {
  const server = await serve({ tls: true });
  const { notes, sketches, operations, reports } = createClients(server.options);
  await notes.get(note);
  await sketches.get(note);
  await operations.getOperation(note);
  await reports.get(note);
  const tokens = server.calls.map((call) => call["token-number"]);
  expect(tokens.map((token) => token === tokens[0])).toEqual([true, true, true, false]);
});

test("a token that cannot be fetched gives the status Unknown, as the manual says", async () => {
  const getRequestHeaders = () => Promise.reject(Object.assign(new Error("no"), { code: 400 }));
  const { notes } = createClients({ ...(await serve()).options, auth: { getRequestHeaders } });
  await expect(notes.get(note)).rejects.toMatchObject({ code: Code.Unknown });
});

test("a service-account key without scopes signs a token for the service's host", async () => {
  const server = await serve();
  const { email, key: private_key } = madeUpKey();
  const credentials = { client_email: email, private_key };
  const withKey = new GoogleAuth({ credentials, projectId: "made-up" });
  await createClients({ ...server.options, auth: withKey }).notes.get(note);
  expect(claimsOf(server.calls[0].authorization)).toMatchObject({
    aud: "https://notes.googleapis.com/",
    iss: email,
  });
});

test("an emulator gets no credentials, unless auth is given", async () => {
  const server = await serve();
  await createClients(server.options).notes.get(note);
  await createClients({ baseUrl: server.options.baseUrl.toUpperCase() }).notes.get(note);
  await createClients({ ...server.options, auth }).notes.get(note);
  expect(server.calls.map(({ authorization }) => authorization)).toEqual([
    undefined,
    undefined,
    "Bearer mine",
  ]);
});

test.each(["localhost:8085", "127.0.0.1:8085", "notes.googleapis.com", ""])(
  "the baseUrl %j is refused, with an example of both schemes",
  (baseUrl) => {
    expect(() => createClients({ baseUrl, auth })).toThrow(/Pass baseUrl.*"https:\/\/.*"http:\/\//);
  },
);

test("Connect's options are passed on, and the user's interceptors run before ours", async () => {
  const server = await serve({ answer() {} });
  const rename = (next) => (request) =>
    next({ ...request, message: { ...request.message, name: "notes/2" } });
  const { Notes } = load("all.js");
  const options = { ...server.options, auth, defaultTimeoutMs: 1000, interceptors: [rename] };
  const call = createClient(Notes, createGoogleTransport(Notes, options)).get(note);
  await expect(call).rejects.toMatchObject({ code: Code.DeadlineExceeded });
  expect(server.calls).toMatchObject([
    { "x-goog-request-params": "name=notes%2F2", authorization: "Bearer mine" },
  ]);
});

test("as the manual says, an interceptor sees the routing header if RoutingInterceptor is before it", async () => {
  const server = await serve();
  const seen = [];
  const log = (next) => (request) => {
    seen.push(request.header.get("x-goog-request-params"));
    return next(request);
  };
  for (const interceptors of [[log], [load("gen/routing.js").RoutingInterceptor, log]]) {
    const { notes } = createClients({ ...server.options, auth, interceptors });
    await notes.get(note);
    await firstOf(notes.pull(only(note)));
  }
  const header = "name=notes%2F1";
  expect(seen).toEqual([null, null, header, header]);
  expect(server.calls.map((call) => call["x-goog-request-params"])).toEqual(Array(4).fill(header));
});

test("the manual's code decodes the details of an error", async () => {
  const { ErrorInfoSchema } = load("gen/google/rpc/error_details_pb.js");
  const { StatusSchema } = load("gen/google/rpc/status_pb.js");
  const details = [
    anyPack(ErrorInfoSchema, create(ErrorInfoSchema, { reason: "SERVICE_DISABLED" })),
  ];
  const metadata = new Metadata();
  metadata.set(
    "grpc-status-details-bin",
    Buffer.from(toBinary(StatusSchema, create(StatusSchema, { code: 7, details }))),
  );
  const server = await serve({
    answer: (respond) => respond({ code: 7, details: "no", metadata }),
  });
  const error = await createClients({ ...server.options, auth })
    .notes.get(note)
    .catch((error) => error);
  expect(load("details.ts").reasonOf(error)).toBe("SERVICE_DISABLED");
});

test("as the manual says, an API key goes in auth, and its signal ends a stream that is left", async () => {
  const server = await serve();
  const withKey = { getRequestHeaders: () => ({ "x-goog-api-key": "key" }) };
  const { notes } = createClients({ ...server.options, auth: withKey });
  const controller = new AbortController();
  for await (const _ of notes.pull(only(note), controller)) break;
  await notes.get(note);
  const [{ call, ...headers }] = server.calls;
  expect(headers["x-goog-api-key"]).toBe("key");
  if (versionOf("@connectrpc/connect").startsWith("2.1.")) expect(call.cancelled).toBe(false);
  controller.abort();
  await vi.waitFor(() => expect(call.cancelled).toBe(true));
});

describe("after more than five minutes without a call", () => {
  function pause() {
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 301_000 });
    onTestFinished(() => vi.useRealTimers());
  }

  test.each([
    ["a unary call", (notes) => notes.get(note)],
    ["a stream", (notes) => firstOf(notes.pull(only(note)))],
  ])("%s succeeds though the connection was dropped", { timeout: 5000 }, async (_, call) => {
    const network = await startNetwork((await serve()).port);
    const { notes } = createClients({ baseUrl: network.baseUrl, auth });
    await notes.get(note);
    // As a NAT does that has forgotten it, the network ends the connection when it is next used.
    const [{ client }] = network.links;
    client.removeAllListeners("data").on("data", () => client.end());
    pause();
    await call(notes);
    await notes.get(note);
    expect(network.links.length).toBe(2);
  });

  test("a stream that is open goes on", async () => {
    const server = await serve();
    const { notes } = createClients({ ...server.options, auth });
    const responses = notes.pull(only(note))[Symbol.asyncIterator]();
    await responses.next();
    pause();
    await notes.get(note);
    server.calls[0].call.write({ name: "later" });
    expect((await responses.next()).value.name).toBe("later");
  });
});

test("a connection that will not be used again is closed", async () => {
  const network = await startNetwork((await serve()).port);
  await createClients({ baseUrl: network.baseUrl, auth, pingIntervalMs: 50 }).notes.get(note);
  await vi.waitFor(() => expect(network.links[0].client.readableEnded).toBe(true), 5000);
});

test("calls that come every three minutes keep their connection", async () => {
  const network = await startNetwork((await serve()).port);
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const { notes } = createClients({ baseUrl: network.baseUrl, auth });
  for (const _ of [1, 2, 3]) {
    await notes.get(note);
    vi.setSystemTime(Date.now() + 180_000);
  }
  expect(network.links.length).toBe(1);
});

test("a call's own header wins over that of the credentials, and a retry gets a new token", async () => {
  const server = await serve();
  let count = 0;
  const getRequestHeaders = () => ({ authorization: `${++count}`, "x-goog-user-project": "quota" });
  const twice = (next) => (request) => next(request).then(() => next(request));
  const options = { ...server.options, auth: { getRequestHeaders }, interceptors: [twice] };
  // With a routing header of the caller's, the routing interceptor makes no copy.
  const headers = { "x-goog-user-project": "mine", "x-goog-request-params": "a=b" };
  await createClients(options).notes.get(note, { headers });
  expect(server.calls).toMatchObject([
    { authorization: "1", "x-goog-user-project": "mine" },
    { authorization: "2", "x-goog-user-project": "mine" },
  ]);
});

test("a service that was not generated is named, unless baseUrl says where it is", async () => {
  const server = await serve();
  const elsewhere = { typeName: "other.Service" };
  expect(() => createGoogleTransport(elsewhere)).toThrow(
    "other.Service is not among the generated",
  );
  await createClient(load("all.js").Notes, createGoogleTransport(elsewhere, server.options)).get(
    note,
  );
  expect(server.calls).toHaveLength(1);
});

test.each([
  ["ends", ({ socket }) => socket.end()],
  ["is reset", ({ socket }) => socket.resetAndDestroy()],
  ["is given up by the server", ({ stream }) => stream.session.destroy()],
  ["fails in the server", ({ stream }) => stream.session.destroy(new Error("failed"))],
])(
  "where the connection %s during a call, the manual's advice on retries works",
  async (_, drop) => {
    const manual = readFileSync(join(root, "docs/google.md"), "utf8");
    const advised = /^\| It retries.*/m.exec(manual)[0].match(/(?<=Code\.)\w+/g);
    const server = createHttp2Server().on("stream", (stream) => {
      stream.on("error", () => {}).session.on("error", () => {});
      if (network.links.length === 1) return drop({ stream, socket: network.links[0].client });
      stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
      stream
        .on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }))
        .end(Buffer.alloc(5));
    });
    const network = await startNetwork(await listen(server));
    const { notes } = createClients({ baseUrl: network.baseUrl, auth });
    const error = await notes.get(note).catch((error) => error);
    expect(advised).toContain(Code[error.code]);
    await sleep(10);
    expect(await notes.get(note)).toMatchObject({ name: "" });
  },
);

test("with 100 streams open the next call waits, unless it has a transport of its own", async () => {
  const server = await serve({ options: { "grpc.max_concurrent_streams": 100 } });
  const [first, second] = [1, 2].map(() => createClients({ ...server.options, auth }).notes);
  const streams = new AbortController();
  onTestFinished(() => streams.abort());
  setMaxListeners(100, streams.signal);
  await Promise.all(Array.from({ length: 100 }, () => firstOf(first.pull(only(note), streams))));
  await second.get(note);
  await expect(first.get(note, { timeoutMs: 100 })).rejects.toMatchObject({
    code: Code.DeadlineExceeded,
  });
});
