import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { generateExample } from "../interceptors/services.js";
import { loadFile } from "../support/compile.js";

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((dir) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(dir, name)),
  );
  const path = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (path === undefined) throw new Error("Install Chromium, or set CHROMIUM to its path.");
  return path;
}

async function serve(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test("Connect-Web in Chromium sends the header to another origin", async () => {
  const dir = generateExample("connect");
  const { Shop } = loadFile(join(dir, "gen/shop/v1/shop_pb.ts"));
  const received = [];
  const record = (context) => received.push(context.requestHeader.get("x-goog-request-params"));
  const handle = connectNodeAdapter({
    routes: (router) =>
      router.service(Shop, {
        getBook: (request, context) => record(context) && { name: request.name },
        async *listBooks(_, context) {
          record(context);
          yield { name: "listed" };
        },
      }),
  });
  const api = await serve((request, response) => {
    response.setHeader("access-control-allow-origin", "*");
    response.setHeader(
      "access-control-allow-headers",
      "content-type, connect-protocol-version, x-goog-request-params",
    );
    if (request.method === "OPTIONS") response.end();
    else handle(request, response);
  });

  const contents = `
    import { createClient } from "@connectrpc/connect";
    import { createConnectTransport } from "@connectrpc/connect-web";
    import { Shop } from "./gen/shop/v1/shop_pb.js";
    import { ShopRoutingInterceptor } from "./gen/shop/v1/shop-Shop_routing.js";
    const transport = createConnectTransport({ baseUrl: "${api}", interceptors: [ShopRoutingInterceptor] });
    const client = createClient(Shop, transport);
    globalThis.callShop = async () => {
      const names = [(await client.getBook({ name: "shelves/é (1)/books/2" })).name];
      for await (const book of client.listBooks({ parent: "shelves/a" })) names.push(book.name);
      await client.getBook({ name: "no match" });
      return names;
    };`;
  const bundle = buildSync({ stdin: { contents, resolveDir: dir }, bundle: true, write: false });
  const site = await serve((request, response) => {
    const isScript = request.url === "/main.js";
    response.setHeader("content-type", `text/${isScript ? "javascript" : "html"}; charset=utf-8`);
    response.end(isScript ? bundle.outputFiles[0].text : '<script src="/main.js"></script>');
  });

  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-quic"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(site);
  expect(await page.evaluate("callShop()")).toEqual(["shelves/é (1)/books/2", "listed"]);
  expect(received).toEqual(["shelf=shelves%2F%C3%A9%20%281%29", "parent=shelves%2Fa", null]);
});
