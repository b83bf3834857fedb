import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { services } from "../support/example-services.js";
import { startServer } from "../support/grpc-server.js";
import { nodeModules } from "../support/tools.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { writeFiles } from "../support/workspace.js";
import { cases, connect, kinds, useServer } from "./calls.js";
import { book, gated, streamOf } from "./requests.js";

// These need code for Google's services, many calls, real waits or the type checker.

const server = useServer();
const { headers } = server;

describe.each(cases)("$name, $form", (stack) => {
  let dir;
  let connection;
  let interceptors;
  let shop;
  beforeAll(() => {
    ({ dir, connection, interceptors, shop } = connect(stack, server, Object.keys(services)));
    return connection.close;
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
  });

  if (stack.coversAll) return;

  test.each(kinds)(
    "$method is passed on by another service's interceptor",
    async ({ method, input }) => {
      await connection.client("Shop", [interceptors.Bigtable])(method, input("a"));
      expect(headers()).toEqual([[]]);
    },
  );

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
