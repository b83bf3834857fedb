import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { library } from "../support/client-libraries.js";
import { open } from "./bidi.js";
import { asyncContext, neighbours } from "./differential/neighbours.js";
import { spies } from "./differential/spies.js";
import { useStack } from "./fixture.js";
import { book, gated, soon, streamOf } from "./requests.js";

const { InterceptingCall } = library("@grpc/grpc-js");

const hour = 3_600_000;
const timers = () => process.getActiveResourcesInfo().filter((type) => type === "Timeout").length;
const name = "grpc-js";
const f = useStack(name);
const { delayStart, delayMessage, retryOnDeadline, changeContext } = neighbours[name];
const auth = delayStart(() => sleep(5));

test("a later retry with a new deadline succeeds behind an asynchronous interceptor", async () => {
  const shop = f.client(auth, f.ours, retryOnDeadline());
  expect(await shop("GetBook", book("a"), f.options("be slow", { timeout: 60 }))).toHaveLength(1);
});

test("so does one whose first deadline has passed before the call starts", async () => {
  const fresh = f.stack.open(f.dir, f.server.address);
  onTestFinished(fresh.close);
  const chain = [delayStart(() => sleep(30)), f.ours, neighbours[name].extendDeadline()];
  const options = f.options("be slow", { timeout: 10 });
  expect(await fresh.client("Shop", chain)("GetBook", book("a"), options)).toHaveLength(1);
});

test("a stream whose start an earlier interceptor has delayed still ends at its deadline", {
  timeout: 5000,
}, async () => {
  const call = f.client(auth, f.ours)(
    "SyncBooks",
    gated().stream,
    f.options("succeed", { timeout: 50 }),
  );
  await expect(call).rejects.toMatchObject(f.stack.endings.deadline);
  expect(f.attempts()).toEqual([]);
});

test("each saved event reaches later interceptors in its own async context", async () => {
  const seen = [];
  const last = (options, nextCall) => {
    seen.push(["call", asyncContext.getStore()]);
    const call = nextCall(options);
    for (const event of ["start", "startRead", "sendMessageWithContext"]) {
      const original = call[event].bind(call);
      call[event] = (...args) => {
        seen.push([event, asyncContext.getStore()]);
        original(...args);
      };
    }
    return call;
  };
  const chain = [changeContext(), f.ours, last];
  const stream = asyncContext.run("caller", open[name], f, "succeed", chain);
  await sleep(5);
  await asyncContext.run("writer", stream.write, book("a"));
  stream.cancel();
  expect(seen.slice(0, 4)).toEqual([
    ["call", "caller"],
    ["start", "neighbour"],
    ["startRead", "caller"],
    ["sendMessageWithContext", "writer"],
  ]);
});

test.each([
  ["cancel", () => ({ signal: AbortSignal.timeout(5) })],
  ["deadline", () => ({ timeout: 5 })],
])("a %s ends a call whose start or message an earlier interceptor holds", async (how, limit) => {
  for (const hold of [delayStart, delayMessage]) {
    const seen = [];
    const spy = spies[name]((side, event) => side === "in" && seen.push(event));
    const shop = f.client(
      spy,
      hold(() => sleep(40)),
      f.ours,
    );
    const call = shop("GetBook", book("a"), f.options("be silent", limit()));
    await expect(call).rejects.toMatchObject(f.stack.endings[how]);
    expect(seen).toEqual([
      ["message", undefined],
      ["status", f.stack.endings[how].code],
    ]);
  }
});

test("a call that was abandoned while a later interceptor held it never starts", async () => {
  const statuses = [];
  const spy = spies[name]((side, event) => side === "in" && statuses.push(event));
  const shop = f.client(
    spy,
    f.ours,
    delayStart(() => sleep(100)),
  );
  const options = f.options("succeed", { callOptions: { deadline: Date.now() + 60 } });
  await expect(shop("SyncBooks", soon(book("a")), options)).rejects.toMatchObject({ code: 4 });
  const extended = f.client(
    f.ours,
    neighbours[name].extendDeadline(),
    delayStart(() => sleep(100)),
  );
  const again = extended("SyncBooks", soon(book("a")), f.options("succeed", { timeout: 60 }));
  await expect(again).rejects.toMatchObject({ code: 4 });
  await sleep(120);
  expect([f.attempts(), statuses]).toEqual([[], [["status", 4]]]);
});

test("a cancel just after a late start gives one status", async () => {
  const fresh = f.stack.open(f.dir, f.server.address);
  onTestFinished(fresh.close);
  const statuses = [];
  const spy = spies[name]((side, event) => side === "in" && statuses.push(event));
  const stream = open[name]({ ...f, connection: fresh }, "stall", [spy, f.ours]);
  await sleep(5);
  void stream.write(book("a"));
  stream.cancel();
  await sleep(20);
  expect(statuses).toEqual([["status", 1]]);
});

test("the interceptor added twice leaves an extended deadline alone", async () => {
  const shop = f.client(f.ours, f.ours, neighbours[name].extendDeadline());
  const options = f.options("be silent", { timeout: 100, signal: AbortSignal.timeout(200) });
  await expect(shop("SyncBooks", soon({}), options)).rejects.toMatchObject({ code: 1 });
});

test("what a later interceptor throws reaches a caller that can catch it, or is a status", async () => {
  const throws = neighbours[name].throw();
  const throwsInStart = delayStart(() => JSON.parse("{"));
  await expect(f.client(f.ours, throws)("GetBook", book("a"))).rejects.toThrow(/^a neighbour/);
  for (const [later, code] of [
    [throws, 14],
    [throwsInStart, 13],
  ]) {
    const stream = open[name](f, "succeed", [f.ours, later]);
    void stream.write(book("a"));
    expect(await stream.status).toMatchObject({ code });
  }
});

test("a call that threw as it started leaves no timer", async () => {
  const before = timers();
  const shop = f.client(
    f.ours,
    delayStart(() => JSON.parse("{")),
  );
  await expect(shop("SyncBooks", streamOf(book("a")), { timeout: hour })).rejects.toThrow("JSON");
  expect(timers()).toBeLessThanOrEqual(before);
});

test("the header waits for a request that halfClose overtakes", async () => {
  const holdBoth = (options, nextCall) =>
    new InterceptingCall(nextCall(options), {
      start: (metadata, listener, next) => sleep(5).then(() => next(metadata, listener)),
      sendMessage: (message, next) => sleep(20).then(() => next(message)),
    });
  await f.client(holdBoth, f.ours)("GetBook", book("a"), f.options());
  expect(f.attempts()[0].header).toEqual(["shelf=shelves%2Fa"]);
});

const hasAuthContext = "getAuthContext" in InterceptingCall.prototype;

test.runIf(hasAuthContext)("getPeer and getAuthContext are those of the real call", async () => {
  const last = (options, nextCall) =>
    Object.assign(nextCall(options), { getAuthContext: () => "context" });
  const stream = open[name](f, "stall", [f.ours, last]);
  expect([stream.call.getPeer(), stream.call.getAuthContext()]).toEqual(["unknown", null]);
  await stream.write(book("a"));
  await f.until(() => expect(stream.call.getPeer()).toBe(f.server.address));
  expect(stream.call.getAuthContext()).toBe("context");
  stream.cancel();
});

test("a call that did not wait is left to the library while a later interceptor holds it", async () => {
  const chain = [auth, f.ours, neighbours[name].extendDeadline(), delayStart(() => sleep(80))];
  const options = f.options("succeed", { timeout: 40 });
  expect(await f.client(...chain)("GetBook", book("a"), options)).toHaveLength(1);
});

test("a cancel while a late call starts gets the status that a later interceptor makes of it", async () => {
  const reword = (options, nextCall) =>
    new InterceptingCall(nextCall(options), {
      start: (metadata, _, next) =>
        next(metadata, {
          onReceiveStatus: (status, next) =>
            sleep(5).then(() => next({ ...status, details: "mine" })),
        }),
    });
  const stream = open[name](f, "stall", [f.ours, reword]);
  await sleep(5);
  void stream.write(book("a"));
  stream.cancel();
  expect(await stream.status).toMatchObject({ code: 1, details: "mine" });
});

test.each([
  ["a timer and the next tick", setTimeout, process.nextTick],
  ["two promises", queueMicrotask, queueMicrotask],
])("between %s, the caller is gone, and a throw becomes a status", async (_, outer, inner) => {
  const hold = (options, nextCall) =>
    new InterceptingCall(nextCall(options), {
      start: (metadata, listener, next) => inner(() => next(metadata, listener)),
    });
  const shop = f.client(hold, f.ours, neighbours[name].throw());
  const call = new Promise((resolve) => outer(() => resolve(shop("GetBook", book("a")))));
  await expect(call).rejects.toMatchObject({ code: 14 });
});

test("the status of a cancel during the wait comes after cancel() has returned", async () => {
  const stream = open[name](f, "stall");
  stream.cancel();
  const status = new Promise((resolve) => stream.call.on("status", resolve));
  expect(await Promise.race([status, sleep(2000)])).toMatchObject({ code: 1 });
});

test("a request on which the header function throws is the library's to report", async () => {
  await expect(f.client(f.ours)("GetBook", null)).rejects.toThrow("serialization failure");
});
