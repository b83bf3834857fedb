import { join } from "node:path";
import protobufjs from "protobufjs";
import { expect, test } from "vitest";
import { generate, loadFile, otherPlugin } from "../support/compile.js";
import { example, generated, ownProtos, runProgram } from "../support/example-project.js";
import { serveAnyRpc } from "../support/loopback.js";
import { serviceOf } from "../support/proto-text.js";
import { googleProtos } from "../support/tools.js";

// These stubs encode a request before their transport sees it.

async function headersSentBy(files, program) {
  const { calls, address } = await serveAnyRpc();
  const main = `const address = "${address}"; ${program}; process.exit(0);`;
  await runProgram(generated({ ...ownProtos, ...files, "main.ts": main }), "main.ts");
  return calls;
}

test("the recipe for ts-proto's own stubs sends the header", async () => {
  const program = `
    import { shopClient } from "./client.js";
    import { GetBookRequest } from "./gen/shop/v1/shop.js";
    await shopClient(address).GetBook(GetBookRequest.create({ name: "shelves/7/books/1" }))`;
  expect(await headersSentBy(example("ts-proto"), program)).toEqual(["shelf=shelves%2F7"]);
});

test("the recipe for protobufjs sends a field that is spelt like a property of Buffer", async () => {
  const program = `
    import { shopClient } from "./client.js";
    await shopClient(address).listBooks({ parent: "shelves/7" })`;
  const files = { ...example("grpc-js"), ...example("protobufjs") };
  expect(await headersSentBy(files, program)).toEqual(["parent=shelves%2F7"]);
});

const proto = serviceOf(
  [{ http: ["/v1/{parent=shelves/*}/books"] }],
  "message Request { string parent = 1; }",
);

test.each(["", ",messages=ts-proto"])("ts-proto's bytes suit Routing[path] (%j)", async (more) => {
  const flags = otherPlugin("ts_proto", "gen");
  const { dir } = generate(proto, { options: `index=true${more}`, flags });
  const { Routing } = loadFile(join(dir, "gen/routing.ts"));
  const { TestClientImpl } = loadFile(join(dir, "gen/test.ts"));
  const headers = [];
  const request = async (service, method, data) => {
    headers.push(Routing[`/${service}/${method}`]?.(data));
    return data;
  };
  await new TestClientImpl({ request }).Call0({ parent: "shelves/7" });
  expect(headers).toEqual(["parent=shelves%2F7"]);
});

test.each(["", ",messages=protobufjs"])(
  "protobufjs's bytes suit Routing[path] (%j)",
  async (more) => {
    const { dir } = generate(proto, { options: `index=true${more}` });
    const { Routing } = loadFile(join(dir, "gen/routing.ts"));
    const root = new protobufjs.Root();
    root.resolvePath = (_, name) =>
      join(name === "test.proto" ? `${dir}/proto` : googleProtos, name);
    const headers = [];
    const stub = root
      .loadSync("test.proto")
      .lookupService("test.Test")
      .create((method, data, callback) => {
        headers.push(Routing[`/test.Test/${method.name}`]?.(data));
        callback(null, data);
      });
    await stub.call0({ parent: "shelves/7" });
    expect(headers).toEqual(["parent=shelves%2F7"]);
  },
);
