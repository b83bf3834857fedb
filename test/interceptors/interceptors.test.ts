import { execFile } from "node:child_process";
import { getEventListeners } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import {
  afterAll,
  beforeAll,
  beforeEach,
  describe,
  expect,
  onTestFinished,
  test,
  vi,
} from "vitest";
import { nodeModules } from "../support/tools.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { writeFiles } from "../support/workspace.js";
import { neighbours } from "./differential/neighbours.js";
import { book, gated, streamOf } from "./requests.js";
import { HEADER, startServer } from "./server.js";
import { forms, generateExample, loadInterceptor, services } from "./services.js";
import { stacks } from "./stacks.js";

// Vitest fails the run on any unhandled rejection or uncaught error.

let server;
beforeAll(async () => {
  server = await startServer();
  return server.stop;
});
beforeEach(() => {
  Object.assign(server, { calls: [], stalls: false, delay: 0 });
});

const headers = () => server.calls.map((call) => call.headers);

const kinds = [
  { method: "GetBook", input: (shelf) => book(shelf), key: "shelf" },
  { method: "ListBooks", input: (shelf) => ({ parent: `shelves/${shelf}` }), key: "parent" },
  { method: "ImportBooks", input: (shelf) => streamOf(book(shelf), book("later")), key: "shelf" },
  { method: "SyncBooks", input: (shelf) => streamOf(book(shelf), book("later")), key: "shelf" },
];

const cases = stacks.flatMap((stack) => forms.map((form) => ({ ...stack, ...form })));

describe.each(cases)("$name, $form", (stack) => {
  let dir;
  let connection;
  let interceptors;
  let shop;
  beforeAll(() => {
    dir = generateExample(stack.name);
    connection = stack.open(dir, server.address);
    interceptors = Object.fromEntries(
      Object.keys(services).map((name) => [name, loadInterceptor(dir, name, stack)]),
    );
    shop = connection.client("Shop", [interceptors.Shop]);
  });
  afterAll(() => connection.close());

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

    test.skipIf(stack.coversAll)("is passed on by another service's interceptor", async () => {
      await connection.client("Shop", [interceptors.Bigtable])(method, input("a"));
      expect(headers()).toEqual([[]]);
    });
  });

  test("sends no header without a match, whatever later messages say", async () => {
    await shop("GetBook", { name: "books/1" });
    await shop("ListBooks", {});
    await shop("SyncBooks", streamOf({ name: "books/1" }, book("a")));
    expect(headers()).toEqual([[], [], []]);
  });

  test("stacks, on Google's Bigtable and Storage", async () => {
    const all = Object.values(interceptors);
    const tableName = "projects/p/instances/i/tables/t";
    await connection.client("Bigtable", all)("ReadRows", { tableName, appProfileId: "batch" });
    const first = { readObjectSpec: { bucket: "projects/_/buckets/b" } };
    await connection.client("Storage", all)("BidiReadObject", streamOf(first, {}));
    expect(headers()).toEqual([
      ["table_name=projects%2Fp%2Finstances%2Fi%2Ftables%2Ft&app_profile_id=batch"],
      ["bucket=projects%2F_%2Fbuckets%2Fb"],
    ]);
    expect(server.calls[1].messages).toHaveLength(2);
  });

  test("uploads to a Storage server that refuses calls without a bucket", async () => {
    const spec = { resource: { bucket: "projects/_/buckets/b" } };
    const first = stack.oneof("firstMessage", "writeObjectSpec", spec);
    const upload = (...used) =>
      connection.client("Storage", used)("WriteObject", streamOf(first, {}));
    await expect(upload()).rejects.toThrow("no bucket in the header");
    await upload(interceptors.Storage);
    expect(headers()).toEqual([[], ["bucket=projects%2F_%2Fbuckets%2Fb"]]);
    expect(server.calls[1].messages).toMatchObject([{ writeObjectSpec: spec }, {}]);
  });

  test("routes Pub/Sub's StreamingPull", async () => {
    const requests = streamOf({ subscription: "projects/p/subscriptions/s" }, {});
    await connection.client("Subscriber", [interceptors.Subscriber])("StreamingPull", requests);
    expect(headers()).toEqual([["subscription=projects%2Fp%2Fsubscriptions%2Fs"]]);
  });

  test("gives each of 1,000 concurrent calls its own header", async () => {
    // grpc-js 1.9 resets each finished stream, and a server ends a connection after 1,000 resets.
    const server = await startServer();
    onTestFinished(server.stop);
    const own = stack.open(dir, server.address);
    onTestFinished(own.close);
    const shop = own.client("Shop", [interceptors.Shop]);
    const metadata = stack.metadata({ other: "shared" });
    const calls = Array.from({ length: 1000 }, (_, index) => {
      const { method, input } = kinds[index % kinds.length];
      return shop(method, input(index), { metadata });
    });
    await Promise.all(calls);
    expect(new Set(server.calls.flatMap(({ headers }) => headers)).size).toBe(1000);
    for (const { headers, messages } of server.calls) {
      const shelf = (messages[0].name ?? messages[0].parent).split("/")[1];
      expect(headers).toEqual([`${messages[0].parent ? "parent" : "shelf"}=shelves%2F${shelf}`]);
    }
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

    test("keeps back-pressure", async () => {
      server.stalls = true;
      let pulled = 0;
      async function* flood() {
        for (; pulled < 2000; pulled++) yield book("a", "x".repeat(64 * 1024));
      }
      const controller = new AbortController();
      const call = shop(method, flood(), { signal: controller.signal });
      await vi.waitFor(() => expect(server.calls).toHaveLength(1), 10_000);
      await sleep(300);
      expect(pulled).toBeLessThan(200);
      controller.abort();
      await expect(call).rejects.toMatchObject(stack.endings.cancel);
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

    test("counts the wait towards the deadline", async () => {
      // The server answers within the timeout if that is counted from the first message.
      server.delay = 450;
      const late = gated(book("a"));
      const latest = Date.now() + 850;
      const call = shop(method, late.stream, { timeout: 600 });
      setTimeout(late.resume, 300);
      await expect(call).rejects.toMatchObject(stack.endings.deadline);
      // nice-grpc has no deadline to tell the server.
      if (stack.name !== "nice-grpc" && server.calls.length > 0) {
        expect(Number(server.calls[0].call.getDeadline())).toBeLessThan(latest);
      }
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

  if (stack.coversAll) return;

  test("the recipe runs as it is written", async () => {
    writeFiles(dir, {
      "main.ts": `
        import { shopClient } from "./client.js";
        const client = shopClient("${server.address}");
        const request = { name: "shelves/a/books/1" };
        if ("makeUnaryRequest" in client) await new Promise((done) => client.getBook(request, done));
        else await client.getBook(request);
        process.exit(0);`,
    });
    await promisify(execFile)(join(nodeModules, ".bin/tsx"), ["main.ts"], { cwd: dir });
    expect(headers()).toEqual([["shelf=shelves%2Fa"]]);
  });

  test("the modules and the recipe type-check with the library's own types", () => {
    const path = join(dir, "client.ts");
    const recipe = existsSync(path) ? readFileSync(path, "utf8") : undefined;
    const consumer =
      recipe ??
      `import type { ClientOptions } from "@grpc/grpc-js";
       import { ShopRoutingInterceptor } from "./gen/shop/v1/shop-Shop_routing.js";
       export const options: ClientOptions = { interceptors: [ShopRoutingInterceptor] };`;
    expect(typeErrors(dir, { "client.ts": consumer }, withNodeTypes)).toEqual([]);
  });
});
