import { once } from "node:events";
import { connect } from "node:http2";
import { expect, onTestFinished, test } from "vitest";
import { startFrontEnd } from "../support/google-front-end.js";

// The controls: a stand-in that accepted everything would let every recipe pass.

async function call(changes, scheme = "https") {
  const server = await startFrontEnd({ Get: "name=a" });
  server.tokens.set("valid", Date.now() + 60_000).set("expired", Date.now() - 1);
  const session = connect(`${scheme}://${server.address}`, { ca: server.cert });
  session.on("error", () => {});
  onTestFinished(() => session.destroy());
  const stream = session.request({
    ":method": "POST",
    ":path": "/a.A/Get",
    "content-type": "application/grpc",
    authorization: "Bearer valid",
    "x-goog-request-params": "name=a",
    ...changes,
  });
  const closed = once(stream, "close").then(() => Promise.reject(new Error("no response")));
  const [headers] = await Promise.race([once(stream.end().resume(), "response"), closed]);
  return [headers[":status"], headers["grpc-status"], server.accepted.length];
}

test.each([
  ["nothing wrong", {}, [200, undefined, 1]],
  ["Connect's content type", { "content-type": "application/grpc+proto" }, [404, undefined, 0]],
  ["no token", { authorization: undefined }, [200, "16", 0]],
  ["an expired token", { authorization: "Bearer expired" }, [200, "16", 0]],
  ["no routing header", { "x-goog-request-params": undefined }, [200, "3", 0]],
  ["a wrong routing header", { "x-goog-request-params": "name=b" }, [200, "3", 0]],
])("a call with %s", async (_, changes, expected) => {
  expect(await call(changes)).toEqual(expected);
});

test("a call without TLS gets no answer", async () => {
  await expect(call({}, "http")).rejects.toThrow();
});
