import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { Client, credentials, Metadata } from "@grpc/grpc-js";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadFile } from "../support/compile.js";
import { example, generated, ownProtos, runProgram, shopAt } from "../support/example-project.js";
import { definitions } from "../support/example-services.js";
import { claimsOf, madeUpKey, startFrontEnd } from "../support/google-front-end.js";
import { serveAnyRpc } from "../support/loopback.js";
import { generateGoogleProtobuf, jsProtoc } from "../support/message-libraries/google-protobuf.js";
import { modulesOf } from "../support/other-versions.js";
import { root } from "../support/tools.js";
import { linkPackages, mustRun, writeFiles } from "../support/workspace.js";

/** A `Book` whose text is over the 4 MiB that grpc-js takes by default. */
const largeBook = definitions["shop.v1.Shop"].GetBook.responseSerialize({ text: "x".repeat(5e6) });

describe.each(["connect", "grpc-js", "nice-grpc", "protobuf-ts"])("the %s recipe", (name) => {
  const header = "shelf=shelves%2Fa";
  let dir;
  beforeAll(() => {
    const recipe = example(name);
    dir = generated({
      ...ownProtos,
      ...recipe,
      "proto/shop/v1/shop.proto": shopAt("localhost"),
      "buf.gen.yaml": recipe["buf.gen.yaml"].replace("index=true", "$&, google=true"),
      "cjs/package.json": "{}",
    });
  });
  /** `client` and `calls` are code. In `calls`, `call()` makes one. */
  const runMain = (client, calls, env) => {
    const main = `
      import { credentials } from "@grpc/grpc-js";
      import { shopClient } from "./client.js";
      import * as google from "./gen/routing_google.js";
      const googleCredentials = (auth) => google.googleChannel("shop.v1.Shop", { auth }).credentials;
      const client = ${client};
      const request = { name: "shelves/a/books/1" };
      const call = () => "makeUnaryRequest" in client
        ? new Promise((done, fail) => client.getBook(request, (error) => (error ? fail(error) : done())))
        : client.getBook(request);
      ${calls}
      process.exit(0);`;
    writeFiles(dir, { "main.ts": main });
    return runProgram(dir, "main.ts", env);
  };

  test("runs with the buf.yaml for protos of one's own, and takes a large response", async () => {
    const { calls, address } = await serveAnyRpc(
      (headers) => [headers["x-goog-request-params"], headers["content-type"]],
      largeBook,
    );
    await runMain(`shopClient("${address}")`, "await call();");
    expect(calls).toEqual([[header, `application/grpc${name === "connect" ? "+proto" : ""}`]]);
  });

  // For Connect, google.slow.test.ts has the same.
  if (name === "connect") return;
  const auth = '(await import("./loopback.js")).auth';

  test("passes Google's front end with googleChannel, also after a token has expired", async () => {
    const server = await startFrontEnd({ GetBook: header }, { tokenSeconds: 2 });
    server.introduceTo(dir);
    await runMain(
      `shopClient("${server.address}", googleCredentials(${auth}))`,
      "await call(); await new Promise((resolve) => setTimeout(resolve, 2000)); await call();",
      server.env,
    );
    expect(server.accepted).toMatchObject([
      { authorization: "Bearer token-1", "x-goog-user-project": "billed" },
      { authorization: "Bearer token-2" },
    ]);
  });

  if (name !== "grpc-js") return;

  test("signs a token with a service-account key that has no scopes", async () => {
    const server = await startFrontEnd({ GetBook: header });
    const withKey = `new (await import("google-auth-library")).JWT(${JSON.stringify(madeUpKey())})`;
    await runMain(
      `shopClient("${server.address}", googleCredentials(${withKey}))`,
      "await call();",
      server.env,
    );
    expect(claimsOf(server.accepted[0].authorization).aud).toBe("https://localhost/");
  });

  test("sends no token with createFromGoogleCredential, as the manual warns", async () => {
    const server = await startFrontEnd({ GetBook: header });
    server.introduceTo(dir);
    const trap = `credentials.createSsl().compose(credentials.createFromGoogleCredential(${auth}))`;
    const outcome = runMain(
      `shopClient("${server.address}", ${trap})`,
      "await call();",
      server.env,
    );
    await expect(outcome).rejects.toThrow("no valid token");
  });
});

test.skipIf(!jsProtoc)(
  "the grpc-js recipe sends the header for keepCase and google-protobuf",
  async () => {
    const { calls, address } = await serveAnyRpc();
    const recipe = example("grpc-js");
    const proto = "proto/shop/v1/shop.proto";
    const dir = generated({
      ...ownProtos,
      ...recipe,
      [proto]: ownProtos[proto].replace(/\bname\b/g, "book_name"),
      "client.js": recipe["client.js"].replace("includeDirs", "keepCase: true, $&"),
      "main.js": `
      import { promisify } from "node:util";
      import { shopClient } from "./client.js";
      import messages from "./pb/shop/v1/shop_pb.js";
      const client = shopClient("${address}");
      await promisify(client.getBook.bind(client))({ book_name: "shelves/a/b" });
      // As the stubs of grpc-tools do.
      const serialize = (request) => Buffer.from(request.serializeBinary());
      const request = new messages.GetBookRequest().setBookName("shelves/b/c");
      await promisify(client.makeUnaryRequest.bind(client))("/shop.v1.Shop/GetBook", serialize, String, request);
      client.close();`,
    });
    const protos = Object.keys(ownProtos).filter((name) => name.endsWith(".proto"));
    generateGoogleProtobuf(dir, ["-Iproto", "-Ithird_party", ...protos], "pb");
    linkPackages(join(dir, "pb"), ["google-protobuf"], modulesOf("others"));
    await runProgram(dir, "main.js");
    expect(calls).toEqual(["shelf=shelves%2Fa", "shelf=shelves%2Fb"]);
  },
);

// Nest's loader keeps `book_name`.
test.each(["", "messages=binary, ", "messages=ts-proto, "])(
  "the NestJS recipe with %j sends the header after a build",
  async (messages) => {
    const { calls, address } = await serveAnyRpc(undefined, largeBook);
    const recipe = example("nestjs");
    const proto = "proto/shop/v1/shop.proto";
    const dir = generated({
      ...ownProtos,
      "src/client.ts": recipe["client.ts"],
      // As in a new NestJS 11 project, which is CommonJS.
      "package.json": "{}",
      "tsconfig.json": JSON.stringify({
        compilerOptions: {
          module: "nodenext",
          target: "ES2023",
          outDir: "dist",
          strictNullChecks: true,
          skipLibCheck: true,
        },
        include: ["src"],
      }),
      [proto]: ownProtos[proto].replace(/\bname\b/g, "book_name"),
      "buf.gen.yaml": recipe["buf.gen.yaml"].replace("index=true", `${messages}$&`),
      "main.mjs": `
      import "reflect-metadata";
      import { NestFactory } from "@nestjs/core";
      import { firstValueFrom } from "rxjs";
      import { shopModule } from "./dist/client.js";
      const root = { module: class {}, imports: [shopModule("${address}")] };
      const app = await NestFactory.createApplicationContext(root, { logger: false });
      await firstValueFrom(app.get("SHOP").getService("Shop").getBook({ book_name: "shelves/a/b" }));
      await app.close();`,
    });
    mustRun(dir, [join(root, "node_modules/.bin/tsc")]);
    await runProgram(dir, "main.mjs");
    expect(calls).toEqual(["shelf=shelves%2Fa"]);
  },
);

test("a proxy finds a call's keys, and takes a header as Google's clients spell it", async () => {
  const { routingKeys } = loadFile(
    join(generated({ ...ownProtos, ...example("proxy") }), "route.js"),
  );
  const { calls, address } = await serveAnyRpc((headers, frame) => {
    try {
      return Object.fromEntries(routingKeys(headers, frame));
    } catch (error) {
      return error.message;
    }
  });
  const { path, requestSerialize } = definitions["shop.v1.Shop"].GetBook;
  const call = (header, options = {}, method = path) => {
    const client = new Client(address, credentials.createInsecure(), options);
    onTestFinished(() => client.close());
    const metadata = Metadata.fromHttp2Headers(header ? { "x-goog-request-params": header } : {});
    const send = promisify(client.makeUnaryRequest.bind(client));
    return send(method, requestSerialize, String, { name: "shelves/a(b)/books/1" }, metadata);
  };
  await call(undefined);
  await call("shelf=shelves%2Fa%28b%29");
  await call("name=&shelf=shelves%2Fa(b)");
  await call("shelf=shelves%2Fother");
  await call(undefined, { "grpc.default_compression_algorithm": 2 });
  await call(undefined, {}, "/unknown.Service/Get");
  const keys = { shelf: "shelves/a(b)" };
  expect(calls).toEqual([
    ...[keys, keys, keys],
    "the header does not match the request",
    "the message is compressed",
    {},
  ]);
});

test("the last step of npm start prints what its server received", async () => {
  const { "buf.gen.yaml": template, "calls.js": program } = example("start");
  const local = template.replace("bin/", `${join(root, "bin")}/`).replace("examples/start/", "");
  const dir = generated({
    ...ownProtos,
    "buf.yaml": readFileSync(join(root, "buf.yaml")),
    "buf.gen.yaml": local,
    "calls.js": program,
  });
  expect(mustRun(dir, [process.execPath, "calls.js"]).stdout.match(/(?<=header {3}).*/g)).toEqual([
    "table_name=projects%2Facme%2Finstances%2Fprod%2Ftables%2Forders&app_profile_id=batch",
    "shelf=shelves%2F7",
    "shelf=shelves%2F8",
    "(none)",
  ]);
});
