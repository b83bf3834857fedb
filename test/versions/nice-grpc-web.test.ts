import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serveShop } from "../support/browser-page.js";
import { generate, loadFile, otherPlugin } from "../support/compile.js";
import { generateExample } from "../support/example-services.js";
import { modulesOf } from "../support/other-versions.js";
import { root } from "../support/tools.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";

test("nice-grpc-web takes the nice-grpc interceptor, with the option that the manual gives", async () => {
  const manual = readFileSync(join(root, "docs/clients.md"), "utf8");
  const [rewrite] = /rewrite_imports=[^`]+/.exec(manual);
  const { dir } = generate(
    { "shop.proto": readFileSync(join(root, "proto/shop/v1/shop.proto")) },
    {
      options: `index=true,interceptor=nice-grpc,messages=ts-proto,${rewrite}`,
      flags: otherPlugin("ts_proto", "gen", "outputServices=generic-definitions"),
    },
  );
  symlinkSync(modulesOf("others"), join(dir, "gen/node_modules"));
  const client = `
    import { createChannel, createClientFactory, NodeHttpTransport } from "nice-grpc-web";
    import { RoutingInterceptor } from "./routing.js";
    import { ShopDefinition } from "./shop.js";
    export function shopClient(url: string): unknown {
      const channel = createChannel(url, NodeHttpTransport());
      return createClientFactory().use(RoutingInterceptor).create(ShopDefinition, channel);
    }`;
  expect(typeErrors(dir, { "gen/client.ts": client }, withNodeTypes)).toEqual([]);

  const { api, received } = await serveShop(generateExample("connect", ["Shop"]));
  const shop = loadFile(join(dir, "gen/client.ts")).shopClient(api);
  await shop.getBook({ name: "shelves/a/books/1" });
  for await (const _ of shop.listBooks({ parent: "shelves/b" }));
  expect(received).toEqual(["shelf=shelves%2Fa", "parent=shelves%2Fb"]);
});
