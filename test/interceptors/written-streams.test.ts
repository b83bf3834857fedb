import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { library } from "../support/client-libraries.js";
import { open } from "./bidi.js";
import { asyncContext, neighbours } from "./differential/neighbours.js";
import { useStack } from "./fixture.js";
import { book, gated, soon } from "./requests.js";

const { CallCredentials, Metadata, propagate } = library("@grpc/grpc-js");

// grpc-js and protobuf-ts, whose callers write the requests of a stream.

const hour = 3_600_000;
const ignore = () => {};

describe.each(["grpc-js", "protobuf-ts"])("%s", (name) => {
  const f = useStack(name);
  const { received } = f;
  const openParent = async (timeout) => {
    const parent = await f.server.openParent(timeout);
    onTestFinished(parent.cancel);
    return parent;
  };

  test("a late call has its caller's credentials, host and parent", async () => {
    const { parent, deadline } = await openParent(hour);
    const credentials = CallCredentials.createFromMetadataGenerator((_, done) =>
      done(null, Metadata.fromHttp2Headers({ authorization: asyncContext.getStore() })),
    );
    const options = f.options("succeed", {
      callOptions: { credentials, host: "asked.test", parent },
      around: (write) => asyncContext.run("b", write),
    });
    await asyncContext.run("a", f.client(f.ours), "ImportBooks", soon(book("a")), options);
    const [attempt] = f.attempts();
    expect(attempt).toMatchObject({ metadata: { authorization: "a" }, authority: "asked.test" });
    expect(Math.abs(attempt.deadline - deadline)).toBeLessThan(1000);
    // The one that stays is that of grpc-js.
    expect(parent.listenerCount("cancelled")).toBe(1);
  });

  test("the caller gets headers, trailers, and every write's completion", async () => {
    const seen = [];
    const options = f.options("succeed", { see: (...event) => seen.push(event) });
    for (const method of ["ImportBooks", "SyncBooks"]) {
      await f.client(f.ours)(method, soon(book("a"), book("b")), options);
      await f.until(() => expect(seen).toContainEqual(["trailers", "trailers"]));
      const events = seen.splice(0).filter(([what]) => what !== "heard");
      expect(events.sort().map(String)).toEqual([
        "headers,headers",
        "trailers,trailers",
        "written",
        "written",
      ]);
    }
  });

  test.each([Number.POSITIVE_INFINITY, 2 ** 32 + hour])(
    "a timeout of %d ms waits",
    async (timeout) => {
      await f.client(f.ours)("ImportBooks", soon(book("a")), f.options("succeed", { timeout }));
      expect(Number.isFinite(f.attempts()[0].deadline)).toBe(Number.isFinite(timeout));
    },
  );

  test("a waiting call ends at its parent's deadline", async () => {
    const { parent } = await openParent(200);
    const callOptions = { parent, propagate_flags: propagate.DEADLINE };
    const call = f.client(f.ours)("SyncBooks", gated().stream, { callOptions });
    await expect(call).rejects.toMatchObject(f.stack.endings.deadline);
  });

  test("a waiting call outlives a parent from which nothing propagates", async () => {
    const { parent } = await openParent(200);
    const late = gated(book("a"));
    parent.on("cancelled", () => setTimeout(late.resume, 20));
    const options = f.options("succeed", { callOptions: { parent, propagate_flags: 0 } });
    expect(await f.client(f.ours)("SyncBooks", late.stream, options)).toHaveLength(1);
  });

  test.each(["it ends", "it is cancelled while waiting"])(
    "no timer is left when %s",
    async (how) => {
      const cleared = vi.spyOn(globalThis, "clearTimeout");
      const set = vi.spyOn(globalThis, "setTimeout");
      onTestFinished(() => vi.restoreAllMocks());
      const signal = how === "it ends" ? undefined : AbortSignal.timeout(5);
      const options = f.options("succeed", { timeout: hour, signal });
      await f
        .client(f.ours)("ImportBooks", soon(book("a")), options)
        .catch(ignore);
      await f.client(f.ours)("GetBook", book("a"), options);
      const long = set.mock.results.filter((_, at) => set.mock.calls[at][1] > hour / 2);
      expect(long.length).toBeGreaterThan(0);
      await f.until(() => {
        for (const { value } of long) expect(cleared.mock.calls.flat().includes(value)).toBe(true);
      });
    },
  );

  test("a deadline that a later interceptor extends is the library's business", async () => {
    const shop = f.client(f.ours, neighbours[name].extendDeadline());
    const late = gated(book("a"));
    const call = shop("ImportBooks", late.stream, f.options("be slow", { timeout: 90 }));
    late.resume();
    expect(await call).toMatchObject([{ count: 1 }]);
  });

  test("on an open stream, a cancel stops the message that was just written", async () => {
    const stream = open[name](f, "stall");
    await stream.write(book("a", "first"));
    await f.until(() => expect(received()).toEqual(["first"]));
    void stream.write(book("a", "last"));
    stream.cancel();
    expect(await stream.status).toMatchObject(f.stack.endings.cancel);
    await f.until(() => expect(f.attempts()[0].ending).toBe("cancel"));
    expect(received()).toEqual(["first"]);
  });

  test.each([0, 1, 2, 3, 4, 20])(
    "a cancel %i promises after the first message leaves nothing open on the server",
    async (turns) => {
      const stream = open[name](f, "stall");
      await sleep(5);
      void stream.write(book("a", "first"));
      for (let turn = 0; turn < turns; turn++) await undefined;
      stream.cancel();
      expect(await stream.status).toMatchObject(f.stack.endings.cancel);
      await f.client()("GetBook", {});
      await f.until(() =>
        expect(f.attempts().filter(({ ending }) => ending === "open")).toEqual([]),
      );
      if (turns === 0) expect(received()).toEqual([]);
    },
  );

  test("a cancel needs no timer", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    const stream = open[name](f, "stall");
    await stream.write(book("a"));
    stream.cancel();
    const outcome = await Promise.race([stream.status, sleep(2000, "hang")]);
    expect(outcome).toMatchObject(f.stack.endings.cancel);
  });

  test("a write after a cancel during the wait completes, and sends nothing", async () => {
    const stream = open[name](f, "stall");
    stream.cancel();
    expect(await Promise.race([stream.write(book("a")), sleep(2000, "hang")])).not.toBe("hang");
    expect(await stream.status).toMatchObject(f.stack.endings.cancel);
    await f.client()("GetBook", {});
    expect(f.attempts()).toEqual([]);
  });

  test("a later message is sent as it was when it was written", async () => {
    const stream = open[name](f, "succeed");
    const message = book("a", "first");
    await stream.write(message);
    message.text = "second";
    void stream.write(message);
    message.text = "changed";
    void stream.end();
    await stream.status;
    expect(received()).toEqual(["first", "second"]);
  });

  test("the first message is sent as it was when it was written", async () => {
    const stream = open[name](f, "succeed");
    await sleep(5);
    const message = book("a", "first");
    void stream.write(message);
    Object.assign(message, book("b", "second"));
    void stream.write(message);
    void stream.end();
    await stream.status;
    expect([f.attempts()[0].header, received()]).toEqual([
      ["shelf=shelves%2Fa"],
      ["first", "second"],
    ]);
  });
});
