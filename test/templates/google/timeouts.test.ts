// gRPC allows a timeout of at most eight digits, and a unit.
import { createServer } from "node:http2";
import fc from "fast-check";
import { expect, test } from "vitest";
import { shortenTimeout } from "../../../templates/interceptors/connect.js";
import { versionOf } from "../../support/client-libraries.js";
import { listen } from "../../support/loopback.js";
import { auth, createClients, note, only } from "./notes.js";

const day = 86_400_000;

async function timeoutSent(call, options) {
  let sent;
  const server = createServer().on("stream", (stream, headers) => {
    sent = headers["grpc-timeout"] ?? "none";
    stream.on("error", () => {});
    stream.respond({ "content-type": "application/grpc", "grpc-status": 5 }, { endStream: true });
  });
  const baseUrl = `http://127.0.0.1:${await listen(server)}`;
  await call(createClients({ baseUrl, auth, ...options }).notes).catch(() => {});
  return sent;
}

// Connect 2.1 ends a call at once if its timeout is too long for a timer.
const beyondTimers = versionOf("@connectrpc/connect").startsWith("2.1.")
  ? []
  : [[{ timeoutMs: Infinity }, "none"]];

test.each([
  [{ timeoutMs: 4999.25 }, "5000m"],
  [{ timeoutMs: 5000 }, "5000m"],
  [{ timeoutMs: 99_999_999 }, "99999999m"],
  [{ timeoutMs: 99_999_999.5 }, "100000S"],
  [{ timeoutMs: 2 * day }, "172800S"],
  [{ timeoutMs: 2 * day + 1 }, "172801S"],
  [{ headers: { "grpc-timeout": `${2000 * day}m` } }, "2880000M"],
  [{ headers: { "grpc-timeout": `${100_000 * day}m` } }, "2400000H"],
  [{ headers: { "grpc-timeout": `${Number.MAX_SAFE_INTEGER}m` } }, "none"],
  [{ headers: { "grpc-timeout": "5M" } }, "5M"],
  [{}, "none"],
  ...beyondTimers,
])("a call with %o has the timeout %s", async (options, expected) => {
  expect(await timeoutSent((notes) => notes.get(note, options))).toBe(expected);
});

test("a stream's timeout and the default are corrected too", async () => {
  const upload = (options) => (notes) => notes.upload(only(note), options);
  expect(await timeoutSent(upload({ timeoutMs: 4999.25 }))).toMatch(/^\d{4}m$/);
  expect(await timeoutSent(upload(), { defaultTimeoutMs: 2 * day })).toMatch(/^172(800|79\d)S$/);
});

test("the routing interceptor leaves a valid timeout valid, and no longer", () => {
  const valid = fc.tuple(fc.integer({ min: 1, max: 99_999_999 }), fc.constantFrom(..."HMSmun"));
  const property = fc.property(valid, fc.nat(), ([count, unit], waited) => {
    const header = new Headers({ "grpc-timeout": count + unit, "connect-timeout-ms": count });
    shortenTimeout(header, waited);
    expect(header.get("grpc-timeout")).toMatch(new RegExp(`^[1-9]\\d{0,7}${unit}$`));
    expect(header.get("connect-timeout-ms")).toMatch(/^[1-9]\d{0,9}$/);
    for (const [, value] of header) expect(Number.parseInt(value, 10)).toBeLessThanOrEqual(count);
  });
  fc.assert(property, { seed: 1 });
});
