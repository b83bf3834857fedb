import { constants, createServer as createHttp2Server } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { library } from "../../support/client-libraries.js";
import { listen } from "../../support/loopback.js";
import { startNetwork } from "../../support/network.js";
import { auth, createClients, firstOf, note, only, serve } from "./notes.js";

test("where connections are renewed twice a second, no call fails and none runs twice", async () => {
  const server = await serve({ options: { "grpc.max_connection_age_ms": 500 } });
  const network = await startNetwork(server.port, 40);
  const { notes } = createClients({ baseUrl: network.baseUrl, auth });
  const sent = [];
  const callOnAndOn = async (_, caller) => {
    await sleep(caller * 2);
    while (network.links.length < 5) {
      sent.push(`notes/${sent.length}`);
      await notes.get({ name: sent.at(-1) });
    }
  };
  await Promise.all(Array.from({ length: 20 }, callOnAndOn));
  expect(server.calls.map(({ name }) => name).sort()).toEqual(sent.sort());
});

describe("only a call with one request that the server has refused is sent again, and only once", () => {
  const refuse = (stream) => stream.close(constants.NGHTTP2_REFUSED_STREAM);
  const reset = (stream) => stream.close(constants.NGHTTP2_INTERNAL_ERROR);
  const blame = (stream) => {
    const status = { "grpc-status": 14, "grpc-message": "upstream said REFUSED_STREAM" };
    stream.respond({ "content-type": "application/grpc", ...status }, { endStream: true });
  };
  const refuseLate = (stream) => {
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    setTimeout(() => stream.close(constants.NGHTTP2_REFUSED_STREAM), 20);
  };
  const blameInDetails = (stream) => {
    const status = Buffer.from("\x08\x0e\x12\x0eREFUSED_STREAM").toString("base64");
    const headers = { "content-type": "application/grpc", "grpc-status-details-bin": status };
    stream.respond(headers, { endStream: true });
  };
  const failSession = (stream) => {
    stream.session.on("error", () => {}).goaway(constants.NGHTTP2_REFUSED_STREAM, stream.id);
  };
  const unary = (notes) => notes.get(note);

  test.each([
    ["a refused unary call", refuse, unary, 2],
    ["a refused stream", refuse, (notes) => notes.upload(only(note)), 1],
    ["a refused server stream", refuse, (notes) => firstOf(notes.list(note)), 2],
    ["another reset", reset, unary, 1],
    ["a status that speaks of a refusal", blame, unary, 1],
    ["details that speak of a refusal", blameInDetails, (notes) => firstOf(notes.list(note)), 1],
    ["a refusal after the response's headers", refuseLate, unary, 1],
    ["a GOAWAY that has that code, but covers the call", failSession, unary, 1],
  ])("%s", async (_, respond, call, attempts) => {
    const headers = [];
    const server = createHttp2Server().on("stream", (stream, received) => {
      headers.push([received["x-goog-request-params"], received.authorization]);
      respond(stream.on("error", () => {}));
    });
    const { notes } = createClients({ baseUrl: `http://127.0.0.1:${await listen(server)}`, auth });
    await expect(call(notes)).rejects.toThrow();
    expect(headers).toEqual(Array(attempts).fill(["name=notes%2F1", "Bearer mine"]));
  });
});

test("a server stream that is sent again has its request, and delivers its messages", async () => {
  let attempts = 0;
  const server = createHttp2Server().on("stream", (stream) => {
    stream.on("error", () => {});
    if (++attempts === 1) return stream.close(constants.NGHTTP2_REFUSED_STREAM);
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" })).pipe(stream);
  });
  const { notes } = createClients({ baseUrl: `http://127.0.0.1:${await listen(server)}`, auth });
  const names = [];
  for await (const { name } of notes.list(note)) names.push(name);
  expect(names).toEqual([note.name]);
});

test("a refused call is sent again on a session manager of the caller's too", async () => {
  let attempts = 0;
  const server = createHttp2Server().on("stream", (stream) => {
    attempts++;
    stream.on("error", () => {}).close(constants.NGHTTP2_REFUSED_STREAM);
  });
  const baseUrl = `http://127.0.0.1:${await listen(server)}`;
  const sessionManager = new (library("@connectrpc/connect-node").Http2SessionManager)(baseUrl);
  await expect(createClients({ baseUrl, auth, sessionManager }).notes.get(note)).rejects.toThrow();
  expect(attempts).toBe(2);
});

test("a call is not sent again if a GOAWAY disowns it after its response has begun", async () => {
  let attempts = 0;
  const server = createHttp2Server().on("stream", (stream) => {
    stream.on("error", () => {}).respond({ "content-type": "application/grpc" });
    // Node.js takes a last stream ID of 0 for a missing one, so the first call only uses up ID 1.
    if (stream.id === 1 && attempts === 0) return stream.end();
    if (++attempts > 1) return stream.end();
    setTimeout(() => stream.session.goaway(constants.NGHTTP2_NO_ERROR, 1), 20);
  });
  const network = await startNetwork(await listen(server));
  const { notes } = createClients({ baseUrl: network.baseUrl, auth });
  await expect(notes.get(note)).rejects.toThrow();
  await expect(notes.get(note)).rejects.toThrow("REFUSED_STREAM");
  expect(attempts).toBe(1);
});
