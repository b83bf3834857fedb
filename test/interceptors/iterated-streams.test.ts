import { getEventListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport, createGrpcWebTransport } from "@connectrpc/connect-node";
import { Status } from "nice-grpc";
import { deadlineMiddleware } from "nice-grpc-client-middleware-deadline";
import { describe, expect, test, vi } from "vitest";
import { loadFile } from "../support/compile.js";
import { neighbours } from "./differential/neighbours.js";
import { useStack } from "./fixture.js";
import { book, gated, streamOf } from "./requests.js";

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

  test("an earlier retry of an empty stream is no error", async () => {
    await f.client(retrying(name), f.ours, failing(name, 1))(
      "ImportBooks",
      streamOf(),
      f.options(),
    );
    expect(f.attempts()).toMatchObject([{ messages: [] }]);
  });

  if (name === "nice-grpc") {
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
      const { Shop } = loadFile(`${f.dir}/gen/shop/v1/shop_pb.ts`);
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
        return await next({ ...request, message: { ...request.message, ...book("b") } });
      };
      await f.client(again, f.ours)("GetBook", book("a"), f.options());
      const headers = f.attempts().flatMap(({ header }) => header);
      expect(headers).toEqual(["shelf=shelves%2Fa", "shelf=shelves%2Fb"]);
    });
  }
});
