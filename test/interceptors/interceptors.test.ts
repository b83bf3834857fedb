import { getEventListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { HEADER } from "../support/grpc-server.js";
import { cases, connect, kinds, useServer } from "./calls.js";
import { neighbours } from "./differential/neighbours.js";
import { book, gated, streamOf } from "./requests.js";

// Vitest fails the run on any unhandled rejection or uncaught error.

const server = useServer();
const { headers } = server;

describe.each(cases)("$name, $form", (stack) => {
  let dir;
  let connection;
  let interceptors;
  let shop;
  beforeAll(() => {
    ({ dir, connection, interceptors, shop } = connect(stack, server, ["Shop"]));
    return connection.close;
  });

  describe.each(kinds)("$method", ({ method, input, key }) => {
    test("sends the header once, and leaves the caller's metadata as it is", async () => {
      const metadata = stack.metadata({ other: "kept" });
      await shop(method, input("é 1"), { metadata });
      expect(headers()).toEqual([[`${key}=shelves%2F%C3%A9%201`]]);
      expect(server.calls[0].metadata.other).toBe("kept");
      expect(stack.entries(metadata)).toEqual({ other: "kept" });
    });

    test("sends the header once when the interceptor is added twice", async () => {
      await connection.client("Shop", [interceptors.Shop, interceptors.Shop])(method, input("a"));
      expect(headers()).toEqual([[`${key}=shelves%2Fa`]]);
    });

    test("lets the caller's header win, in any case", async () => {
      await shop(method, input("a"), {
        metadata: stack.metadata({ "X-Goog-Request-Params": "my=1" }),
      });
      expect(headers()).toEqual([[stack.merges ? `${key}=shelves%2Fa&my=1` : "my=1"]]);
    });
  });

  test("sends no header without a match, whatever later messages say", async () => {
    await shop("GetBook", { name: "books/1" });
    await shop("ListBooks", {});
    await shop("SyncBooks", streamOf({ name: "books/1" }, book("a")));
    expect(headers()).toEqual([[], [], []]);
  });

  describe.each(["ImportBooks", "SyncBooks"])("the stream of %s", (method) => {
    test("waits for a late first message, and loses and reorders nothing", async () => {
      const books = Array.from({ length: 300 }, (_, index) => book(index, `text ${index}`));
      const late = gated(...books);
      const call = shop(method, late.stream);
      await sleep(50);
      expect(server.calls).toEqual([]);
      late.resume();
      const responses = await call;
      expect(headers()).toEqual([["shelf=shelves%2F0"]]);
      expect(server.calls[0].messages).toEqual(books);
      expect(responses).toMatchObject(method === "SyncBooks" ? books : [{ count: 300 }]);
    });

    test("ends normally when it is empty", async () => {
      const responses = await shop(method, streamOf());
      expect(responses).toHaveLength(method === "SyncBooks" ? 0 : 1);
      expect(headers()).toEqual([[]]);
    });

    test.each(["cancel", "deadline"])("ends on a %s during the wait, and lets go", async (how) => {
      const late = gated(book("a"), book("b"));
      const controller = new AbortController();
      const options = how === "cancel" ? { signal: controller.signal } : { timeout: 50 };
      setTimeout(() => controller.abort(), 30);
      await expect(shop(method, late.stream, options)).rejects.toMatchObject(stack.endings[how]);
      late.resume();
      await vi.waitFor(() => expect(late.closed).toBe(true));
      // The one listener that may stay is the grpc-js adapter's own.
      expect(getEventListeners(controller.signal, "abort").length).toBeLessThan(
        stack.name === "grpc-js" ? 2 : 1,
      );
      await shop("GetBook", book("after"));
      expect(headers()).toEqual([["shelf=shelves%2Fafter"]]);
    });

    test("ends with the error of the caller's iterator", async () => {
      const failing = {
        [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new Error("no books")) }),
      };
      await expect(shop(method, failing)).rejects.toThrow("no books");
      expect(server.calls).toEqual([]);
    });
  });

  test.each([
    ["the RPC has no parameters", "Chat", {}],
    ...(stack.merges ? [] : [["the caller set the header", "SyncBooks", { [HEADER]: "my=1" }]]),
  ])("does not wait when %s", async (_, method, entries) => {
    const late = gated(book("a"));
    const call = shop(method, late.stream, { metadata: stack.metadata(entries) });
    await vi.waitFor(() => expect(headers()).toEqual([Object.values(entries)]), 10_000);
    late.resume();
    expect(await call).toHaveLength(1);
  });

  if (stack.name === "protobuf-ts") {
    test("ends a waiting call at the deadline in callOptions", async () => {
      const call = shop("SyncBooks", gated().stream, {
        callOptions: { deadline: Date.now() + 50 },
      });
      await expect(call).rejects.toMatchObject(stack.endings.deadline);
    });

    test("ignores timeout beside callOptions, as GrpcTransport does", async () => {
      const late = gated(book("a"));
      setTimeout(late.resume, 150);
      expect(await shop("SyncBooks", late.stream, { timeout: 50, callOptions: {} })).toHaveLength(
        1,
      );
    });

    test("leaves the transport's shared meta alone", async () => {
      const meta = { other: "default" };
      await connection.client("Shop", [interceptors.Shop], meta)("GetBook", book("a"));
      expect(server.calls[0].metadata).toMatchObject({ ...meta, [HEADER]: "shelf=shelves%2Fa" });
      expect(meta).toEqual({ other: "default" });
    });
  }

  if (stack.name === "grpc-js") {
    const auth = neighbours["grpc-js"].delayStart(() => sleep(5));

    test.each([
      [42, "42"],
      [0, "0"],
      [new URL("x:a?c=1&d=2"), "x%3Aa%3Fc%3D1%26d%3D2"],
    ])("reads %s in a string field as protobufjs sends it", async (parent, encoded) => {
      await connection.client("Shop", [auth, interceptors.Shop])("ListBooks", { parent });
      expect(headers()).toEqual([[`parent=${encoded}`]]);
      expect(server.calls[0].messages).toEqual([{ parent: String(parent) }]);
    });

    test("gives a status when the client is closed while another holds the start back", async () => {
      const other = stack.open(dir, server.address);
      const call = other.client("Shop", [auth, interceptors.Shop])("GetBook", book("a"));
      other.close();
      await expect(call).rejects.toMatchObject({ code: 14 });
    });

    test.each(["cancel", "deadline"])(
      "ends on a %s just after the wait, while a later one holds the start back",
      async (how) => {
        const slow = neighbours["grpc-js"].delayStart(() => sleep(100));
        const late = gated(book("a"));
        setTimeout(late.resume, 150);
        const options = how === "cancel" ? { signal: AbortSignal.timeout(200) } : { timeout: 200 };
        const call = connection.client("Shop", [interceptors.Shop, slow]);
        await expect(call("SyncBooks", late.stream, options)).rejects.toMatchObject(
          stack.endings[how],
        );
      },
    );

    test("ends a waiting call when the client was closed meanwhile", async () => {
      const other = stack.open(dir, server.address);
      const late = gated(book("a"));
      const call = other.client("Shop", [interceptors.Shop])("SyncBooks", late.stream);
      other.close();
      late.resume();
      await expect(call).rejects.toThrow("UNAVAILABLE");
    });
  }

  if (["grpc-js", "protobuf-ts"].includes(stack.name)) {
    test("ends a waiting call when its parent is cancelled", async () => {
      server.stalls = true;
      const controller = new AbortController();
      const outer = shop("Chat", gated().stream, { signal: controller.signal });
      await vi.waitFor(() => expect(server.calls).toHaveLength(1), 10_000);
      const parent = server.calls[0].call;
      const inner = shop("SyncBooks", gated().stream, { callOptions: { parent } });
      controller.abort();
      const outcomes = await Promise.allSettled([outer, inner]);
      const reason = stack.name === "grpc-js" ? "details" : "message";
      expect(outcomes[1].reason).toMatchObject({ [reason]: "Cancelled by parent call" });
    });
  }
});
