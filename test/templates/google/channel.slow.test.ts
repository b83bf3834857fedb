import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http2";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { library, versionOf } from "../../support/client-libraries.js";
import { loadFile } from "../../support/compile.js";
import { definitions, generateExample } from "../../support/example-services.js";
import { listen } from "../../support/loopback.js";
import {
  closeWhenIdle,
  limitPings,
  MiB,
  readAll,
  sendRows,
  serveInOneRoundTrip,
  startNetwork,
} from "../../support/network.js";
import { root } from "../../support/tools.js";

const grpc = library("@grpc/grpc-js");
const nice = library("nice-grpc");
const { GrpcTransport } = library("@protobuf-ts/grpc-transport");

/** Each makes a call that ends after five seconds, and gives the response. */
const clients = {
  "grpc-js"({ address, credentials, options }) {
    const Shop = grpc.makeClientConstructor(definitions["shop.v1.Shop"], "Shop");
    const shop = new Shop(address, credentials, options);
    onTestFinished(() => shop.close());
    return promisify(shop.getBook.bind(shop))({}, { deadline: Date.now() + 5000 });
  },
  "nice-grpc"({ address, credentials, options }, load) {
    const channel = nice.createChannel(address, credentials, options);
    onTestFinished(() => channel.close());
    const shop = nice.createClient(load("shop/v1/shop.ts").ShopDefinition, channel);
    return shop.getBook({}, { signal: AbortSignal.timeout(5000) });
  },
  "protobuf-ts"({ address: host, credentials: channelCredentials, options: clientOptions }, load) {
    const transport = new GrpcTransport({ host, channelCredentials, clientOptions });
    onTestFinished(() => transport.close());
    const shop = new (load("shop/v1/shop.client.ts").ShopClient)(transport);
    return shop.getBook({ name: "" }, { timeout: 5000 }).response;
  },
};

// The window needs grpc-js 1.14, which nice-grpc brings with it.
const isOld = versionOf("@grpc/grpc-js").startsWith("1.9.");

test.each(isOld ? ["nice-grpc"] : Object.keys(clients))(
  "with the manual's line, %s gets 4 MiB in one round trip",
  async (name) => {
    const dir = generateExample(name, ["Shop"]);
    const load = (file) => loadFile(join(dir, "gen", file));
    const { baseUrl } = await serveInOneRoundTrip({ tls: false });
    const channel = load("routing_google").googleChannel("shop.v1.Shop", { baseUrl });
    const manual = readFileSync(join(root, "docs/google-grpc.md"), "utf8");
    const [line] = /^options\["grpc-node.flow_control_window"\].*/m.exec(manual);
    new Function("options", line)(channel.options);
    expect((await clients[name](channel, load)).text.length).toBe(4 * MiB - 100);
  },
);

describe("by default", () => {
  /** Opens a stream of 64 messages of 16 KiB. */
  async function openStream(server) {
    const dir = generateExample("nice-grpc", ["Shop"]);
    const load = (file) => loadFile(join(dir, "gen", file));
    server.on("stream", (stream) => sendRows(stream.resume(), 64));
    const { baseUrl } = await startNetwork(await listen(server), 4);
    const { googleChannel } = load("routing_google");
    const { address, credentials, options } = googleChannel("shop.v1.Shop", { baseUrl });
    // Any pings of the channel come soon.
    const pings = options["grpc.keepalive_time_ms"] && { "grpc.keepalive_time_ms": 100 };
    const channel = nice.createChannel(address, credentials, { ...options, ...pings });
    onTestFinished(() => channel.close());
    return nice.createClient(load("shop/v1/shop.ts").ShopDefinition, channel).listBooks({});
  }
  const pause = (count) => count === 1 && sleep(600);

  test("the window is the library's own", async () => {
    const server = createServer();
    const opened = once(server, "stream");
    await (await openStream(server))[Symbol.asyncIterator]().next();
    const [{ session }] = await opened;
    expect(session.remoteSettings.initialWindowSize).toBe(65_535);
  });

  test("a stream goes on after a GOAWAY", async () => {
    const server = createServer().on("stream", (stream) => stream.session.goaway(0, stream.id));
    expect(await readAll(await openStream(server), pause)).toEqual([64, "OK"]);
  });

  test.each([
    ["closes an idle connection", () => closeWhenIdle(createServer())],
    ["limits pings", () => limitPings(createServer())],
  ])("a reader that pauses gets all of 1 MiB from a server that %s", async (_, makeServer) => {
    expect(await readAll(await openStream(makeServer()), pause)).toEqual([64, "OK"]);
  });
});
