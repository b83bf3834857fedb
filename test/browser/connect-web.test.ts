import { expect, test } from "vitest";
import { openPage, serveShop } from "../support/browser-page.js";
import { generateExample } from "../support/example-services.js";

test("Connect-Web in Chromium sends the header to another origin", async () => {
  const dir = generateExample("connect");
  const { api, received } = await serveShop(dir);
  const contents = `
    import { createClient } from "@connectrpc/connect";
    import { createConnectTransport } from "@connectrpc/connect-web";
    import { Shop } from "./gen/shop/v1/shop_pb.js";
    import { RoutingInterceptor } from "./gen/routing.js";
    const transport = createConnectTransport({ baseUrl: "${api}", interceptors: [RoutingInterceptor] });
    const client = createClient(Shop, transport);
    globalThis.callShop = async () => {
      const names = [(await client.getBook({ name: "shelves/é (1)/books/2" })).name];
      for await (const book of client.listBooks({ parent: "shelves/a" })) names.push(book.name);
      await client.getBook({ name: "no match" });
      return names;
    };`;
  const page = await openPage(contents, dir);
  expect(await page.evaluate("callShop()")).toEqual(["shelves/é (1)/books/2", "listed"]);
  expect(received).toEqual(["shelf=shelves%2F%C3%A9%20%281%29", "parent=shelves%2Fa", null]);
});
