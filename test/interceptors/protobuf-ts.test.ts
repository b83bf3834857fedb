import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { open } from "./bidi.js";
import { asyncContext, everyKind } from "./differential/neighbours.js";
import { useStack } from "./fixture.js";
import { book, gated, soon, streamOf } from "./requests.js";

const hour = 3_600_000;
const ignore = () => {};
const name = "protobuf-ts";
const f = useStack(name);

test("later interceptors get the rest of a timeout, in the form that it was given", async () => {
  const date = new Date(Date.now() + hour);
  const seen = [];
  const last = everyKind((next, options) => seen.push(options.timeout) && next(options));
  for (const timeout of [hour, date, undefined]) {
    const late = gated(book("a"));
    const call = f.client(f.ours, last)("ImportBooks", late.stream, { timeout });
    // The wait is timed from the start of the call, which on a busy machine is slow to make.
    setTimeout(late.resume, 20);
    await call;
  }
  expect(seen.slice(1)).toEqual([date, undefined]);
  expect(hour - seen[0]).toBeGreaterThan(10);
  expect(hour - seen[0]).toBeLessThan(5000);
});

test("later interceptors get the reason of an abort", async () => {
  let signal;
  const last = everyKind((next, options) => {
    signal = options.abort;
    return next(options);
  });
  const stream = open[name](f, "stall", [f.ours, last]);
  await stream.write(book("a"));
  stream.cancel();
  await f.until(() => expect(signal.reason).toBe("the reason"));
});

test("a signal that was aborted before the call is ignored, as by GrpcTransport", async () => {
  const options = f.options("succeed", { signal: AbortSignal.abort() });
  expect(await f.client(f.ours)("SyncBooks", soon(book("a")), options)).toHaveLength(1);
});

test("a waiting call keeps its token when calls share the transport's meta", async () => {
  const auth = everyKind((next, options) => {
    options.meta.authorization = asyncContext.getStore();
    return next(options);
  });
  const stub = f.connection.stubOf("Shop", [auth, f.ours], f.entries());
  const calls = ["a", "b"].map((user) => asyncContext.run(user, () => stub.importBooks()));
  for (const call of calls) {
    await call.requests.complete();
    await call;
  }
  expect(f.attempts().map(({ metadata }) => metadata.authorization)).toEqual(["a", "b"]);
});

test("messages keep their order while the call opens", async () => {
  const stream = open[name](f, "succeed");
  void stream.write(book("a", "1"));
  const third = Promise.resolve().then(() => stream.write(book("a", "3")));
  void stream.write(book("a", "2"));
  await third;
  await stream.end();
  await stream.status;
  expect(f.received()).toEqual(["1", "2", "3"]);
});

test("a malformed first message is the transport's to report", async () => {
  const stream = open[name](f, "be silent");
  void stream.write({
    get name() {
      throw new Error("malformed");
    },
  });
  expect(await stream.status).toMatchObject({ code: "INTERNAL" });
});

test.each([
  ["succeed", ["1", "complete"]],
  ["fail at the end", ["1", "DATA_LOSS"]],
])("listeners hear the responses of a call that is to %s", async (does, expected) => {
  const heard = [];
  const see = (what, value) => what === "heard" && heard.push(value);
  await f
    .client(f.ours)("SyncBooks", soon(book("a")), f.options(does, { see }))
    .catch(ignore);
  await f.until(() => expect(heard).toEqual(expected));
});

test("listeners hear of a cancel during the wait, unless they were removed", async () => {
  const stream = open[name](f, "stall");
  const [kept, removed] = [vi.fn(), vi.fn()];
  stream.call.responses.onError(kept);
  stream.call.responses.onError(removed)();
  stream.cancel();
  await sleep(5);
  const names = { code: "CANCELLED", serviceName: "shop.v1.Shop", methodName: "SyncBooks" };
  expect([kept.mock.calls, removed.mock.calls]).toMatchObject([[[names]], []]);
});

test("a listener that is added or removed during an event hears what it would without us", async () => {
  const heardWith = async (interceptors) => {
    const heard = [];
    const stream = open[name](f, "succeed", interceptors);
    const { responses } = stream.call;
    const listen = (who) => responses.onMessage(({ text }) => heard.push(`${who} ${text}`));
    const stopFirst = responses.onMessage(() => {
      stopFirst();
      stopSecond();
      listen("added");
    });
    const stopSecond = listen("removed");
    await stream.write(book("a"));
    await stream.write(book("b"));
    await stream.end();
    await stream.status;
    return heard;
  };
  expect(await heardWith([f.ours])).toEqual(await heardWith([]));
});

test("leaving the loop over the responses reaches a later interceptor's iterator", async () => {
  const late = gated(book("a"), book("b"));
  const last = everyKind((next, options) => {
    const call = next(options);
    call.responses[Symbol.asyncIterator] = () => late.stream;
    return call;
  });
  late.resume();
  const options = f.options("succeed", { read: () => "stop" });
  await f.client(f.ours, last)("SyncBooks", streamOf(book("a")), options);
  expect(late.closed).toBe(true);
});
