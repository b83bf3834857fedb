import { execFile } from "node:child_process";
import { createSecureServer } from "node:http2";
import { join } from "node:path";
import { promisify } from "node:util";
import { status } from "@grpc/grpc-js";
import { buildSync } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { cert, key, serverTls } from "../support/certificate.js";
import { generate } from "../support/compile.js";
import { generateExample } from "../support/example-services.js";
import { serve, startServer } from "../support/grpc-server.js";
import { listen } from "../support/loopback.js";
import { closeWhenIdle, sendRows, startNetwork } from "../support/network.js";
import { modulesOf } from "../support/other-versions.js";
import { serviceOf, templates } from "../support/proto-text.js";
import { shopProgram } from "../support/shop-program.js";
import { pluginPath } from "../support/tools.js";
import { emptyFolder, run, writeFiles } from "../support/workspace.js";

const bin = join(modulesOf("others"), ".bin");
const runtimes = [
  ["Bun", [join(bin, "bun")]],
  ["Deno", [join(bin, "deno"), "run", "--allow-all"]],
  ...(process.env.OTHER_NODE ? [["another Node.js", [process.env.OTHER_NODE]]] : []),
];

const iterated = `
  await client.getBook(book("a"));
  await client.importBooks((async function* () { await pause(); yield book("b"); })());`;

/** A unary call, and a stream whose first message comes late. */
const calls = {
  connect: iterated,
  "nice-grpc": iterated,
  "grpc-js": `
    await new Promise((done) => client.getBook(book("a"), done));
    await new Promise((done) => {
      const call = client.importBooks(done);
      pause().then(() => call.end(book("b")));
    });`,
  "protobuf-ts": `
    await client.getBook(book("a"));
    const call = client.importBooks();
    await pause();
    await call.requests.send(book("b"));
    await call.requests.complete();
    await call;`,
};

describe.each(runtimes)("%s", (_, [program, ...flags]) => {
  // Deno and Bun would look for updates, or report a crash.
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const execute = (cwd, file, more) =>
    promisify(execFile)(program, [...flags, file], {
      cwd,
      env: { ...env, ...more },
      timeout: 60_000,
    });

  test.each(Object.keys(calls))("routes the calls of the %s recipe", async (name) => {
    const server = await startServer();
    onTestFinished(server.stop);
    const dir = generateExample(name, ["Shop"]);
    const contents = `
      import { shopClient } from "./client.js";
      const client = shopClient("${server.address}");
      const book = (shelf) => ({ name: \`shelves/\${shelf}/books/1\`, text: "" });
      const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
      ${calls[name]}
      process.exit(0);`;
    // Other generators write TypeScript that needs a compiler.
    const outfile = join(dir, "main.mjs");
    const settings = { bundle: true, packages: "external", format: "esm", outfile };
    buildSync({ stdin: { contents, resolveDir: dir }, ...settings });
    await execute(dir, outfile);
    expect(server.calls.map(({ headers }) => headers)).toEqual([
      ["shelf=shelves%2Fa"],
      ["shelf=shelves%2Fb"],
    ]);
  });

  test.each(["connect", "nice-grpc"])(
    "%s's connection to Google takes 5 MB, outlives a silent drop, and lets the process exit",
    async (name) => {
      const answer = () => (call, respond) => {
        if (call.request?.name === "silence") network.silence();
        respond(null, { text: "x".repeat(5e6) });
      };
      const server = await serve(answer, serverTls());
      onTestFinished(server.stop);
      const network = await startNetwork(Number(server.address.split(":")[1]));
      const code = `
        const lengthOf = (name) => shop.getBook({ name }).then(({ text }) => text.length, ({ code }) => code);
        console.log(JSON.stringify([await lengthOf(""), await lengthOf("silence"), await lengthOf("")]));`;
      const { cwd, env } = shopProgram(name, network.port, code);
      const { stdout } = await execute(cwd, "main.mjs", env);
      expect(JSON.parse(stdout)).toEqual([5e6, status.UNAVAILABLE, 5e6]);
    },
  );

  test("Connect's connection keeps a finished response for a reader that pauses", async () => {
    const server = closeWhenIdle(createSecureServer({ cert, key }));
    server.on("stream", (stream) => sendRows(stream.resume(), 64));
    const code = `
      let count = 0;
      for await (const _ of shop.listBooks({})) {
        if (++count === 1) await new Promise((resolve) => setTimeout(resolve, 500));
      }
      console.log(String(count));`;
    const { cwd, env } = shopProgram("connect", await listen(server), code);
    expect((await execute(cwd, "main.mjs", env)).stdout).toBe("64\n");
  });

  test.each(Object.keys(calls))("runs TypeScript for %s with import_extension=ts", async (name) => {
    const messages = { connect: "protobuf-es", "protobuf-ts": "protobuf-ts" }[name] ?? "ts-proto";
    const options = `index=true,import_extension=ts,interceptor=${name},messages=${messages}`;
    const { dir } = generate(serviceOf([templates("{id=**}")]), { options });
    writeFiles(dir, {
      "main.ts": `
        import { Routing } from "./gen/routing.ts";
        console.log(Routing["/test.Test/Call0"]({ tableName: "a/b" }));`,
    });
    expect((await execute(dir, "main.ts")).stdout).toBe("id=a%2Fb\n");
  });
});

test.each(["check", "explain", "init"])("under Deno, %s says that it needs Node.js", (command) => {
  const deno = join(modulesOf("others"), ".bin/deno");
  const env = { DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" };
  const { status, stderr } = run(emptyFolder(), [deno, "run", "-A", pluginPath, command], { env });
  expect([status, stderr]).toEqual([
    2,
    "protoc-gen-routing: the commands need Node.js, and this is Deno\n",
  ]);
});
