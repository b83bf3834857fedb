// Each library calls a strict server through `routing_google`. LIBRARIES can name other versions.
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { isConnect1, libraryModules } from "../support/client-libraries.js";
import { inFolder, toolPath } from "../support/compile.js";
import { example, runProgram, shopAt } from "../support/example-project.js";
import { withImports } from "../support/example-services.js";
import { startFrontEnd } from "../support/google-front-end.js";
import { buf } from "../support/tools.js";
import { linkPackages, mustRun, workspace } from "../support/workspace.js";

/** Each has a `connect(options)`, which gives functions for a unary call and a stream. */
const clients = {
  connect: `
    import { createClient } from "@connectrpc/connect";
    import { Shop } from "./gen/shop/v1/shop_pb.js";
    function connect(options) {
      const shop = createClient(Shop, google.createGoogleTransport(Shop, options));
      return { unary: (headers) => shop.getBook(book, { headers }), stream: () => shop.importBooks(books()) };
    }`,
  "nice-grpc": `
    import { createChannel, createClientFactory, Metadata } from "nice-grpc";
    import { ShopDefinition } from "./gen/shop/v1/shop.js";
    function connect(given) {
      const { address, credentials, options } = google.googleChannel(ShopDefinition.fullName, given);
      const channel = createChannel(address, credentials, options);
      const shop = createClientFactory().use(RoutingInterceptor).create(ShopDefinition, channel);
      return { unary: (headers) => shop.getBook(book, { metadata: Metadata(headers) }), stream: () => shop.importBooks(books()) };
    }`,
  "grpc-js": `
    import { promisify } from "node:util";
    import { loadPackageDefinition, Metadata } from "@grpc/grpc-js";
    import { loadSync } from "@grpc/proto-loader";
    const { Shop } = loadPackageDefinition(loadSync("shop/v1/shop.proto", { includeDirs: ["proto"] })).shop.v1;
    function connect(given) {
      const { address, credentials, options } = google.googleChannel("shop.v1.Shop", given);
      const shop = new Shop(address, credentials, { ...options, interceptors: [RoutingInterceptor] });
      return {
        unary: promisify((headers, done) => shop.getBook(book, Metadata.fromHttp2Headers(headers), done)),
        stream: promisify((done) => shop.importBooks(done).end(book)),
      };
    }`,
  "protobuf-ts": `
    import { GrpcTransport } from "@protobuf-ts/grpc-transport";
    import { ShopClient } from "./gen/shop/v1/shop.client.js";
    function connect(given) {
      const { address: host, credentials: channelCredentials, options: clientOptions } = google.googleChannel("shop.v1.Shop", given);
      const interceptors = [RoutingInterceptor];
      const shop = new ShopClient(new GrpcTransport({ host, channelCredentials, clientOptions, interceptors }));
      async function stream() {
        const call = shop.importBooks();
        await call.requests.send(book);
        await call.requests.complete();
        await call;
      }
      return { unary: async (meta) => shop.getBook(book, { meta }), stream };
    }`,
};

const program = (client) => `
  import { RoutingInterceptor } from "./gen/routing.js";
  import * as google from "./gen/routing_google.js";
  import { auth } from "./loopback.js";
  const book = { name: "shelves/a/books/1", text: "" };
  async function* books() { yield book; }
  ${client}
  // The real GoogleAuth would look for credentials. This one sends its scopes, beside a real token.
  globalThis.GoogleAuth = class {
    constructor({ scopes }) { this.scopes = String(scopes); }
    async getUniverseDomain() { return "googleapis.com"; }
    async getRequestHeaders(url) {
      return { ...Object.fromEntries(new Headers(await auth.getRequestHeaders(url))), scopes: this.scopes, url };
    }
  };
  const byDefault = connect();
  await byDefault.unary({});
  await byDefault.stream();
  await connect({ auth }).unary({ "x-goog-user-project": "mine" });
  const token = new Headers(await auth.getRequestHeaders()).get("authorization");
  await connect({ auth: { getRequestHeaders: () => ({ authorization: token, "x-goog-api-key": "key" }) } }).unary({});
  const failures = [
    () => { throw new Error("no luck"); },
    () => Promise.reject(Object.assign(new Error("no luck"), { code: 400 })),
    () => Promise.reject("no luck"),
  ];
  for (const getRequestHeaders of failures) {
    const { code, message } = await connect({ auth: { getRequestHeaders } }).unary({}).catch((error) => error);
    console.log(code, message);
  }
  process.exit(0);`;

const libraries = Object.keys(clients).filter((name) => !(isConnect1 && name === "connect"));

test.each(libraries)("%s sends the right host, scopes, token and routing header", async (name) => {
  const header = "shelf=shelves%2Fa";
  const server = await startFrontEnd({ GetBook: header, ImportBooks: header });
  const dir = workspace(
    {
      ...inFolder("proto", withImports(["shop/v1/shop.proto", "google/api/client.proto"])),
      "proto/shop/v1/shop.proto": shopAt(server.address),
      "gen/node_modules/google-auth-library/index.js":
        "exports.GoogleAuth = function (options) { return new globalThis.GoogleAuth(options); };",
      "main.ts": program(clients[name]),
    },
    libraryModules,
  );
  const { plugins } = parse(example(name)["buf.gen.yaml"]);
  if (name === "protobuf-ts") Object.assign(plugins[0], { out: "gen", opt: [] });
  plugins.at(-1).opt.push("google=true");
  const template = JSON.stringify({ version: "v2", plugins });
  mustRun(dir, [buf, "generate", "proto", "--template", template], {
    env: { PATH: toolPath(libraryModules) },
  });
  // The code of ts-proto needs protobuf-es 2.
  if (isConnect1) linkPackages(join(dir, "gen"), ["@bufbuild/protobuf"]);
  server.introduceTo(dir);

  const output = await runProgram(dir, "main.ts", server.env);
  const byDefault = {
    ":authority": server.address,
    authorization: "Bearer token-1",
    scopes: "scope/read,scope/write",
    url: `https://${server.address}/`,
  };
  expect(server.acceptedRpcs()).toEqual(["GetBook", "ImportBooks", "GetBook", "GetBook"]);
  expect(server.accepted).toMatchObject([
    byDefault,
    byDefault,
    // The manual tells of this limit of grpc-js.
    { "x-goog-user-project": name === "connect" ? "mine" : "mine, billed" },
    { "x-goog-api-key": "key" },
  ]);
  expect(output).toMatch(/^((2|UNKNOWN) .*no luck\n){3}$/);
});
