import { getEventListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { library } from "../support/client-libraries.js";
import { neighbours } from "./differential/neighbours.js";
import { useStack } from "./fixture.js";
import { book, gated, streamOf } from "./requests.js";

const { Code, createClient } = library("@connectrpc/connect");
const { createWritableIterable } = library("@connectrpc/connect/protocol");
const { createConnectTransport, createGrpcWebTransport } = library("@connectrpc/connect-node");
const { Status } = library("nice-grpc");
const { deadlineMiddleware } = library("nice-grpc-client-middleware-deadline");

// Connect and nice-grpc, which take the requests of a stream from an iterable.

const books = ["a", "b", "c"].map((shelf) => book(shelf, shelf));

/** A stream that can be iterated again, and counts its iterators that are still open. */
function reiterable() {
  const stream = {
    open: 0,
    async *[Symbol.asyncIterator]() {
      stream.open++;
      try {
        yield* books;
      } finally {
        stream.open--;
      }
    },
  };
  return stream;
}

/** Interceptors from a function of `next(stream)`, the stream and the signal. For one response. */
const around = {
  connect: (intercept) => (next) => (request) =>
    intercept((message) => next({ ...request, message }), request.message, request.signal),
  "nice-grpc": (intercept) =>
    async function* (call, options) {
      const next = async (stream) => (await call.next(stream, options).next()).value;
      return await intercept(next, call.request, options.signal);
    },
};

function failing(name, times) {
  let failures = 0;
  return around[name](async (next, stream) => {
    if (failures++ < times) throw new Error("no token");
    return await next(stream);
  });
}

function retrying(name, afterFailure = () => {}) {
  const attempt = (next, stream, signal) =>
    next(stream).catch((error) => {
      if (!/no token/.test(error)) throw error;
      afterFailure(signal);
      return attempt(next, stream, signal);
    });
  return around[name](attempt);
}

describe.each(["connect", "nice-grpc"])("%s", (name) => {
  const f = useStack(name);
  const retry = neighbours[name].retry(undefined, true);

  describe.each(["ImportBooks", "SyncBooks"])("%s", (method) => {
    test.each(["after", "before"])("a retry %s ours sends every message again", async (place) => {
      const chain = place === "after" ? [f.ours, retry] : [retry, f.ours];
      await f.client(...chain)(method, reiterable(), f.options("fail once"));
      expect(f.attempts()[1]).toMatchObject({ header: ["shelf=shelves%2Fa"], messages: books });
    });
  });

  describe.each(["ImportBooks", "SyncBooks"])("soon after the first message of %s", (method) => {
    /** Ends a call for each count of promises, and gives the counts whose call stays open. */
    const leftOpen = async (ending, later, expected) => {
      const counts = Array.from({ length: 32 }, (_, turns) => turns);
      for (const turns of counts) {
        const controller = new AbortController();
        const pause = async () => {
          for (let turn = 0; turn < turns; turn++) await undefined;
        };
        async function* requests() {
          await sleep(1);
          if (ending === "cancel") void pause().then(() => controller.abort());
          yield book("a", String(turns));
          await (ending === "cancel" ? new Promise(() => {}) : pause());
          throw new Error("no more books");
        }
        const metadata = f.stack.metadata({ ...f.entries("stall"), turns: String(turns) });
        const call = f.client(f.ours, ...later)(method, requests(), {
          metadata,
          signal: controller.signal,
        });
        await expect(
          Promise.race([call, sleep(2000, "hang", { ref: false })]),
        ).rejects.toMatchObject(expected);
      }
      await f.client()("GetBook", {});
      const open = () => f.attempts().filter(({ ending }) => ending === "open");
      await f.until(() => expect(open().map(({ metadata }) => metadata.turns)).toEqual([]));
    };
    const delaying = (pause) => [neighbours[name].delayStart(pause)];

    test.each([
      ["alone", []],
      ["behind a promise", delaying(() => Promise.resolve().then().then().then().then())],
      ["behind a timer", delaying(() => sleep(1))],
    ])("a cancel leaves nothing open on the server, %s", (_, later) =>
      leftOpen("cancel", later, f.stack.endings.cancel),
    );

    test("an iterator that throws leaves nothing open on the server", () =>
      leftOpen("throw", [], { message: expect.stringContaining("no more books") }));
  });

  test.each(["ImportBooks", "SyncBooks"])(
    "%s fails as usual if its iterator throws at once",
    async (method) => {
      const errorWith = (...chain) => {
        const failing = (async function* () {
          yield await Promise.reject(new Error("no books"));
        })();
        return f
          .client(...chain)(method, failing)
          .catch(({ name, code, message }) => [name, code, message]);
      };
      expect(await errorWith(f.ours)).toEqual(await errorWith());
    },
  );

  test("an iterator that is taken and never read does not keep the first message", async () => {
    const takeTwice = around[name]((next, stream) => {
      stream[Symbol.asyncIterator]();
      return next(stream);
    });
    await f.client(f.ours, takeTwice)("ImportBooks", streamOf(...books), f.options());
    expect(f.attempts()[0].messages).toEqual(books);
  });

  test.each(["return", "throw"])("%s() reaches the caller's iterator", async (method) => {
    const stream = reiterable();
    const stop = around[name](async (next, peeked) => {
      await peeked[Symbol.asyncIterator]()
        [method](new Error("stop"))
        .catch(() => {});
      expect(stream.open).toBe(0);
      return await next(peeked);
    });
    await f.client(f.ours, stop)("ImportBooks", stream, f.options());
    expect(f.attempts()[0].messages).toEqual(books);
  });

  test("an iterator with only next() works when the call fails", async () => {
    const bare = { [Symbol.asyncIterator]: () => ({ next: async () => ({ value: books[0] }) }) };
    const look = around[name](async (_, stream) => {
      throw new Error(Object.keys(stream[Symbol.asyncIterator]()).join());
    });
    await expect(f.client(f.ours, look)("ImportBooks", bare)).rejects.toThrow(/\bnext$/);
  });

  test("closes the iterator that it began when the call fails before reading", async () => {
    const stream = reiterable();
    await expect(f.client(f.ours, failing(name, 1))("ImportBooks", stream)).rejects.toThrow(
      "token",
    );
    await f.until(() => expect(stream.open).toBe(0));
  });

  test("closes it after a cancel during the wait too", async () => {
    const late = gated(book("a"));
    let taken = 0;
    // Only the first iterator is the real one, so that Connect's own cleanup cannot close it.
    const stream = { [Symbol.asyncIterator]: () => (taken++ ? streamOf() : late.stream) };
    const call = f.client(f.ours)("ImportBooks", stream, { signal: AbortSignal.timeout(10) });
    await expect(call).rejects.toThrow();
    late.resume();
    await f.until(() => expect(late.closed).toBe(true));
  });

  test("does not begin the stream of a call that is already cancelled", async () => {
    const next = vi.fn(() => new Promise(() => {}));
    const stream = { [Symbol.asyncIterator]: () => ({ next }) };
    const call = f.client(f.ours)("ImportBooks", stream, { signal: AbortSignal.abort() });
    await expect(call).rejects.toMatchObject(f.stack.endings.cancel);
    expect(next).not.toHaveBeenCalled();
  });

  test("an earlier retry of a stream that can be iterated again loses nothing", async () => {
    const stream = reiterable();
    await f.client(retrying(name), f.ours, failing(name, 2))("ImportBooks", stream, f.options());
    expect([f.attempts()[0].messages, stream.open]).toEqual([books, 0]);
  });

  test("an earlier retry of an empty stream is not an error", async () => {
    await f.client(retrying(name), f.ours, failing(name, 1))(
      "ImportBooks",
      streamOf(),
      f.options(),
    );
    expect(f.attempts()).toMatchObject([{ messages: [] }]);
  });

  if (name === "nice-grpc") {
    test.each([
      ["gives no promise", () => ({ done: true })],
      ["throws", () => JSON.parse("{")],
    ])("an abort is an abort, even if the iterator's return() %s", async (_, close) => {
      const iterator = { next: () => new Promise(() => {}), return: vi.fn(close) };
      for (const method of ["ImportBooks", "SyncBooks"]) {
        const stream = { [Symbol.asyncIterator]: () => iterator };
        const call = f.client(f.ours)(method, stream, { timeout: 5 });
        await expect(call).rejects.toMatchObject({ name: "AbortError" });
      }
      expect(iterator.return).toHaveBeenCalledTimes(2);
    });

    test("later middleware gets the reason of an abort, and the signal keeps no listener", async () => {
      const controller = new AbortController();
      const abortNow = around[name]((_, __, signal) => {
        controller.abort("the reason");
        throw signal.reason;
      });
      const { signal } = controller;
      await f.client(f.ours)("ImportBooks", streamOf(...books), { signal });
      expect(getEventListeners(signal, "abort")).toEqual([]);
      const call = f.client(f.ours, abortNow)("ImportBooks", streamOf(...books), { signal });
      await expect(call).rejects.toBe("the reason");
    });

    test("an earlier retry of a generator that had to be closed fails, and sends nothing", async () => {
      const shop = f.client(retrying(name), f.ours, failing(name, 1));
      const stream = streamOf(...books);
      for (let attempt = 0; attempt < 2; attempt++) {
        const call = shop("ImportBooks", stream, f.options());
        await expect(call).rejects.toThrow("a failed attempt has closed the request stream");
      }
      expect(f.attempts()).toEqual([]);
    });

    test("a stream that has been sent again since such a failure may later be empty", async () => {
      const queue = [...books, ...books];
      const stream = { [Symbol.asyncIterator]: () => streamOf(...queue.splice(0, 3)) };
      const shop = f.client(retrying(name), f.ours, failing(name, 1));
      expect(await shop("ImportBooks", stream)).toMatchObject([{ count: 3 }]);
      expect(await shop("ImportBooks", stream)).toMatchObject([{ count: 0 }]);
    });

    test("deadlineMiddleware covers the wait if it is attached after ours", async () => {
      // `client` takes them in the order in which they run.
      const call = (...chain) =>
        f.client(...chain)("ImportBooks", gated().stream, {
          deadline: 20,
          signal: AbortSignal.timeout(500),
        });
      const timedOut = { code: Status.DEADLINE_EXCEEDED };
      await expect(call(deadlineMiddleware, f.ours)).rejects.toMatchObject(timedOut);
      await expect(call(f.ours, deadlineMiddleware)).rejects.toThrow("aborted");
    });
  } else {
    test.each([
      ["a later interceptor fails the call", [neighbours.connect.fail()], Code.PermissionDenied],
      [
        "the call is cancelled as it starts",
        [neighbours.connect.delayStart(() => sleep(40))],
        Code.Canceled,
      ],
    ])("the first write to a writable iterable rejects if %s", async (_, later, code) => {
      const requests = createWritableIterable();
      const controller = new AbortController();
      const call = f.client(f.ours, ...later)("SyncBooks", requests, { signal: controller.signal });
      const outcomes = Promise.allSettled([requests.write(book("a")), call]);
      setTimeout(() => controller.abort(), 10);
      expect(await outcomes).toMatchObject([{ status: "rejected" }, { reason: { code } }]);
    });

    test.each([
      ["ImportBooks", () => streamOf(...books), books],
      ["ListBooks", () => ({ parent: "shelves/a" }), [{ parent: "shelves/a" }]],
    ])("an earlier retry of %s still has what no attempt has read", async (method, input, sent) => {
      const listeners = new Set();
      const count = (signal) => listeners.add(getEventListeners(signal, "abort").length);
      await f.client(retrying(name, count), f.ours, failing(name, 3))(method, input(), f.options());
      expect(f.attempts()[0].messages).toEqual(sent);
      expect(listeners.size).toBe(1);
    });

    test.each([
      [createConnectTransport, "connect-timeout-ms", /^\d{4}$/],
      [createGrpcWebTransport, "grpc-timeout", /^\d{4}m$/],
    ])("takes the wait off the timeout of the other protocols: %#", async (create, key, form) => {
      const Shop = f.stack.service(f.dir, "Shop");
      const sent = async (options) => {
        let headers;
        const last = () => async (request) => {
          headers = request.header;
          throw new Error("far enough");
        };
        const baseUrl = `http://${f.server.address}`;
        const transport = create({ baseUrl, httpVersion: "2", interceptors: [f.ours, last] });
        const late = gated(book("a"));
        void sleep(30).then(late.resume);
        await createClient(Shop, transport)
          .importBooks(late.stream, options)
          .catch(() => {});
        return headers.get(key);
      };
      expect(await sent({ timeoutMs: 10_000 })).toMatch(form);
      expect(await sent({ headers: { [key]: "20m" } })).toMatch(/^1m?$/);
      expect(await sent({ headers: { [key]: "5S" } })).toBe("5S");
      expect(await sent({})).toBeNull();
    });

    test("a retry with another message gets that message's header", async () => {
      const again = (next) => async (request) => {
        await next(request);
        const message = Object.assign(Object.create(request.message), request.message, book("b"));
        return await next({ ...request, message });
      };
      await f.client(again, f.ours)("GetBook", book("a"), f.options());
      const headers = f.attempts().flatMap(({ header }) => header);
      expect(headers).toEqual(["shelf=shelves%2Fa", "shelf=shelves%2Fb"]);
    });
  }
});
