import { join } from "node:path";
import { promisify } from "node:util";
import { Client, credentials } from "@grpc/grpc-js";
import wellKnown from "google-protobuf/google/protobuf/type_pb.js";
import { createChannel, createClientFactory } from "nice-grpc";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { generate, loadFile, otherPlugin } from "../../support/compile.js";
import { definitions } from "../../support/example-services.js";
import { startServer } from "../../support/grpc-server.js";
import { serviceOf } from "../../support/proto-text.js";
import { root } from "../../support/tools.js";
import { readFiles } from "../../support/workspace.js";

const { GetBook, ImportBooks } = definitions["shop.v1.Shop"];
const shop = readFiles(join(root, "proto"))["shop/v1/shop.proto"];
const shopFor = (interceptor, flags = [], text = shop) => {
  const options = `messages=binary,interceptor=${interceptor}`;
  const { dir } = generate({ "shop.proto": text }, { options, flags });
  return { dir, ...loadFile(join(dir, "gen/shop-Shop_routing.ts")) };
};

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());
beforeEach(() => {
  server.calls = [];
});
const headers = () => server.calls.map((call) => call.headers);
const same = (bytes) => bytes;

test("messages of google-protobuf", () => {
  const input = "google.protobuf.Type";
  const { call0RoutingHeader, call1RoutingHeader } = generate(
    serviceOf(
      [
        { input, routing: [{ field: "source_context.file_name", path_template: "{dir=*}/**" }] },
        { input, http: ["/v1/{name}/{syntax}"] },
      ],
      "",
      'syntax = "proto3"; import "google/protobuf/type.proto";',
    ),
    { options: "messages=binary" },
  ).load();
  const type = new wellKnown.Type().setName("a b").setSyntax(wellKnown.Syntax.SYNTAX_PROTO3);
  type.addFields(new wellKnown.Field().setName("skipped"));
  expect(call0RoutingHeader(type)).toBeUndefined();
  type.setSourceContext(new globalThis.proto.google.protobuf.SourceContext().setFileName("é/x"));
  expect(call0RoutingHeader(type)).toBe("dir=%C3%A9");
  expect(call1RoutingHeader(type)).toBe("name=a%20b&syntax=1");
});

test("grpc-js, with stubs of ts-proto that name fields by json_name", async () => {
  const theirs = "outputServices=grpc-js,useJsonName=true,esModuleInterop=true";
  const renamed = shop.replaceAll("string name = 1;", 'string name = 1 [json_name = "title"];');
  const generated = shopFor("grpc-js", otherPlugin("ts_proto", "gen", theirs), renamed);
  const { ShopClient } = loadFile(join(generated.dir, "gen/shop.ts"));
  const interceptors = [generated.ShopRoutingInterceptor];
  const client = new ShopClient(server.address, credentials.createInsecure(), { interceptors });
  await promisify(client.getBook.bind(client))({ title: "shelves/a/books/1" });
  expect(headers()).toEqual([["shelf=shelves%2Fa"]]);
  // The library reports what it cannot encode.
  const malformed = promisify(client.getBook.bind(client))(null);
  await expect(malformed).rejects.toThrow("Request message serialization failure");
  client.close();
});

test("grpc-js, as a proxy that passes Buffers on", async () => {
  const interceptors = [shopFor("grpc-js").ShopRoutingInterceptor];
  const client = new Client(server.address, credentials.createInsecure(), { interceptors });
  const bytes = (shelf) => GetBook.requestSerialize({ name: `shelves/${shelf}/books/1` });
  await promisify(client.makeUnaryRequest.bind(client))(GetBook.path, same, same, bytes("a"));
  await new Promise((resolve) => {
    const call = client.makeClientStreamRequest(ImportBooks.path, same, same, resolve);
    call.write(bytes("b"));
    call.end(bytes("c"));
  });
  expect(headers()).toEqual([["shelf=shelves%2Fa"], ["shelf=shelves%2Fb"]]);
  expect(server.calls[1].messages).toHaveLength(2);
  client.close();
});

test("nice-grpc takes bytes and what can serialize itself, and fails any other call", async () => {
  const channel = createChannel(server.address);
  const requestSerialize = (request) => Buffer.from(request.serializeBinary?.() ?? request);
  const client = createClientFactory()
    .use(shopFor("nice-grpc").ShopRoutingInterceptor)
    .create({ getBook: { ...GetBook, requestSerialize, options: {} } }, channel);
  const bytes = GetBook.requestSerialize({ name: "shelves/a" });
  await client.getBook(bytes);
  await client.getBook({ serializeBinary: () => bytes });
  await expect(client.getBook({ name: "shelves/a" })).rejects.toThrow("messages=binary");
  expect(headers()).toEqual([["shelf=shelves%2Fa"], ["shelf=shelves%2Fa"]]);
  channel.close();
});
