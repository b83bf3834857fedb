import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { loadFile } from "./compile.js";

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

/** A server of the Shop for another origin, and the routing headers that it has received. */
export async function serveShop(dir) {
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
      "content-type, connect-protocol-version, x-grpc-web, x-user-agent, x-goog-request-params",
    );
    if (request.method === "OPTIONS") response.end();
    else handle(request, response);
  });
  return { api, received };
}

/** A page in Chromium that runs this code, with its imports resolved from `dir`. */
export async function openPage(contents, dir) {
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
  return page;
}
