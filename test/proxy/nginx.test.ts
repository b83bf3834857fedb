import { join } from "node:path";
import { promisify } from "node:util";
import { credentials, loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { expect, onTestFinished, test } from "vitest";
import { loadFile } from "../support/compile.js";
import { example, generated, ownProtos } from "../support/example-project.js";
import { freeAddress, serveAnyRpc } from "../support/loopback.js";
import { spawnNginx } from "../support/nginx.js";
import { googleProtos } from "../support/tools.js";

/** Runs the recipe in front of two backends, and gives its address. */
async function startNginx(backends, edit = (text) => text) {
  const address = await freeAddress();
  const addresses = [address, ...backends.map((backend) => backend.address)];
  const recipe = example("nginx")["shop.conf"].replace(
    /127\.0\.0\.1:5005(\d)/g,
    (_, n) => addresses[n],
  );
  const nginx = await spawnNginx(edit(recipe));
  onTestFinished(() => void nginx.kill());
  return address;
}

/** The client of the grpc-js recipe, once it has reached nginx. */
async function shopBehindNginx(files = {}) {
  const recipe = example("grpc-js");
  const dir = generated({
    ...ownProtos,
    ...recipe,
    // This process runs in another folder, and the recipe's loader must find the protos.
    "client.js": recipe["client.js"].replace('"third_party"', JSON.stringify(googleProtos)),
    ...files,
  });
  const backends = [await serveAnyRpc(), await serveAnyRpc()];
  // The recipe's loader finds this project's copy of the protos, which has the same messages.
  const client = loadFile(join(dir, "client.js")).shopClient(await startNginx(backends));
  onTestFinished(() => client.close());
  await promisify(client.waitForReady.bind(client))(Date.now() + 30_000);
  return { client, backends };
}

const shelf = 'routing_parameters {field: "name" path_template: "{shelf=shelves/*}/**"}';
const book = 'routing_parameters {field: "name" path_template: "shelves/*/books/{book}"}';

test.each([
  ["one key", shelf, (id) => `shelf=shelves%2F${id}`],
  ["a second key after it", shelf + book, (id) => `shelf=shelves%2F${id}&book=1`],
  ["a second key before it", book + shelf, (id) => `book=1&shelf=shelves%2F${id}`],
])("nginx routes unary calls and streams by the header, with %s", async (_, rule, headerOf) => {
  const proto = "proto/shop/v1/shop.proto";
  const { client, backends } = await shopBehindNginx({
    [proto]: ownProtos[proto].replaceAll(shelf, rule),
  });

  for (const id of ["7", "8", "70"]) {
    const name = `shelves/${id}/books/1`;
    await promisify(client.getBook.bind(client))({ name });
    await new Promise((resolve, reject) => {
      const stream = client.importBooks((error) => (error ? reject(error) : resolve()));
      stream.write({ name });
      stream.end({ name: "shelves/another/books/2", text: "x".repeat(2 ** 21) });
    });
  }
  expect(backends.map(({ calls }) => calls)).toEqual([
    ["7", "7"].map(headerOf),
    ["8", "8", "70", "70"].map(headerOf),
  ]);
});

test("a name that would make the header too long for nginx fails no call", async () => {
  const { client: shop, backends } = await shopBehindNginx();

  const get = (id) => promisify(shop.getBook.bind(shop))({ name: `shelves/${id}/books/1` });
  const longest = "~".repeat(7168 - "shelf=shelves%2F".length);
  await Promise.all(["書".repeat(1300), "7", longest].map(get));
  expect(backends.flatMap(({ calls }) => calls).sort()).toEqual([
    "shelf=shelves%2F7",
    `shelf=shelves%2F${longest}`,
    undefined,
  ]);
});

test("the manual's wildcard sends all calls for one device to its backend", async () => {
  const dir = generated({
    ...example("own-protos"),
    "third_party/none.proto": 'syntax = "proto3";',
    "proto/iot.proto": `syntax = "proto3"; package iot.v1;
      service Devices { rpc Get(Device) returns (Device); rpc Update(Change) returns (Device); }
      message Device { string dev_eui = 1; }
      message Change { Device device = 1; }`,
    "rules.yaml": example("nginx")["rules.yaml"],
    "buf.gen.yaml": example("grpc-js")["buf.gen.yaml"].replace(
      "index=true",
      "$&, rules=rules.yaml",
    ),
  });
  const backends = [await serveAnyRpc(), await serveAnyRpc()];
  const address = await startNginx(backends, (text) =>
    text.replace("shelf=shelves%2F7", "device=7"),
  );
  const { Devices } = loadPackageDefinition(loadSync(join(dir, "proto/iot.proto"))).iot.v1;
  const interceptors = [loadFile(join(dir, "gen/routing.js")).RoutingInterceptor];
  const client = new Devices(address, credentials.createInsecure(), { interceptors });
  onTestFinished(() => client.close());
  await promisify(client.waitForReady.bind(client))(Date.now() + 30_000);

  for (const devEui of ["7", "8"]) {
    await promisify(client.get.bind(client))({ devEui });
    await promisify(client.update.bind(client))({ device: { devEui } });
  }
  expect(backends.map(({ calls }) => calls)).toEqual([
    ["device=7", "device=7"],
    ["device=8", "device=8"],
  ]);
});
