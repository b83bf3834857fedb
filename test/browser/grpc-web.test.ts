import { expect, test } from "vitest";
import { openPage, serveShop } from "../support/browser-page.js";
import { generateExample } from "../support/example-services.js";

test("the grpc-web recipe sends the header from Chromium", async () => {
  const { api, received } = await serveShop(generateExample("connect"));
  // The client and the message stand in for those of protoc-gen-grpc-web and protoc-gen-js, whose
  // makers do not publish them on npm. They use the same two runtime libraries.
  const contents = `
    import { BinaryWriter } from "google-protobuf";
    import { GrpcWebClientBase, MethodDescriptor, MethodType } from "grpc-web";
    import { getBook } from "./client.js";
    const path = "/shop.v1.Shop/GetBook";
    const serialize = (request) => request.serializeBinary();
    const method = new MethodDescriptor(path, MethodType.UNARY, Object, Object, serialize, (bytes) => bytes);
    const base = new GrpcWebClientBase({ format: "binary" });
    const client = { getBook: (request, metadata) => base.unaryCall("${api}" + path, request, metadata, method) };
    const requestFor = (name) => ({
      getName: () => name,
      serializeBinary() {
        const writer = new BinaryWriter();
        writer.writeString(1, name);
        return writer.getResultBuffer();
      },
    });
    globalThis.callShop = async () => {
      await getBook(client, requestFor("shelves/é/books/2"));
      await getBook(client, requestFor("no match"));
    };`;
  const page = await openPage(contents, generateExample("grpc-web", ["Shop"]));
  await page.evaluate("callShop()");
  expect(received).toEqual(["shelf=shelves%2F%C3%A9", null]);
});
