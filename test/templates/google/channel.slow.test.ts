import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { library, versionOf } from "../../support/client-libraries.js";
import { definitions, generateExample } from "../../support/example-services.js";
import { loadFile } from "../../support/compile.js";
import { MiB, serveInOneRoundTrip } from "../../support/network.js";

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
  "%s gets 4 MiB in one round trip",
  async (name) => {
    const dir = generateExample(name, ["Shop"]);
    const load = (file) => loadFile(join(dir, "gen", file));
    const { baseUrl } = await serveInOneRoundTrip({ tls: false });
    const channel = load("routing_google").googleChannel("shop.v1.Shop", { baseUrl });
    expect((await clients[name](channel, load)).text.length).toBe(4 * MiB - 100);
  },
);
