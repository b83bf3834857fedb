import { connect, createServer, Socket } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { Client } from "@grpc/grpc-js";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { compile, generate, loadFile } from "../support/compile.js";
import { withImports } from "../support/example-services.js";
import { listen, serveAnyRpc } from "../support/loopback.js";
import { serviceOf } from "../support/proto-text.js";
import { writeFiles } from "../support/workspace.js";

const odd = '"]; throw 1; /* \\ `x`\u2028';
const protos = {
  ...withImports(["google/api/client.proto"]),
  "test.proto": `
    syntax = "proto3";
    import "google/api/client.proto";
    import "google/api/routing.proto";
    service Chat {
      option (google.api.default_host) = "chat.example.com";
      option (google.api.oauth_scopes) = "one, two,";
      rpc Get(M) returns (M) {
        option (google.api.routing) = { routing_parameters: [{ field: "emulator_url" }] };
      }
    }
    service WithPort { option (google.api.default_host) = "port.example.com:8443"; }
    service NoHost {}
    service Odd {
      option (google.api.default_host) = ${JSON.stringify(odd)};
      option (google.api.oauth_scopes) = ${JSON.stringify(odd.replace(/\s/g, ""))};
    }
    message M { oneof kind { string emulator_url = 1; } }`,
};
const optionsFor = (interceptor) => `index=true,google=true,interceptor=${interceptor}`;
const auth = { getRequestHeaders: () => ({}) };

/** Passes connections on to a port. From then on, time passes only when the test says so. */
async function startNat(port) {
  const sockets = [];
  const nat = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    socket.pipe(connect({ host: "127.0.0.1", port }).on("error", () => {})).pipe(socket);
  });
  const address = `127.0.0.1:${await listen(nat)}`;
  vi.useFakeTimers({
    toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"],
  });
  onTestFinished(() => vi.useRealTimers());
  return { address, sockets };
}

describe.each([
  ["TypeScript", "", "ts"],
  ["CommonJS", ",target=js,js_import_style=legacy_commonjs", "js"],
])("googleChannel in %s", (_, more, extension) => {
  let googleChannel;
  let asked;
  beforeAll(() => {
    const { dir } = generate(protos, {
      options: `${optionsFor("grpc-js")},messages=binary${more}`,
    });
    // The real one would look for credentials.
    const standIn =
      "exports.GoogleAuth = class { constructor(given) { exports.asked.push(given.scopes); } }; exports.asked = [];";
    writeFiles(dir, {
      "gen/package.json": "{}",
      "gen/node_modules/google-auth-library/index.js": standIn,
      "gen/all.js": `export * from "google-auth-library"; export * from "./routing_google.${extension}";`,
    });
    ({ googleChannel, asked } = loadFile(join(dir, "gen/all.js")));
  });

  test.each([
    ["Chat", undefined, "chat.example.com:443", [["one", "two"]]],
    [
      "WithPort",
      undefined,
      "port.example.com:8443",
      [["https://www.googleapis.com/auth/cloud-platform"]],
    ],
    ["Chat", "HTTPS://eu.example.com/", "eu.example.com:443", [["one", "two"]]],
    ["Odd", "https://[::1]:80", "[::1]:80", [[odd.replace(/\s/g, "")]]],
    ["NoHost", "http://localhost", "localhost:80", []],
    ["Chat", "http://localhost:443", "localhost:443", []],
  ])("%s with baseUrl %s is at %s", (name, baseUrl, address, scopes) => {
    asked.length = 0;
    const channel = googleChannel(name, baseUrl && { baseUrl });
    expect([channel.address, asked]).toEqual([address, scopes]);
    expect(channel.credentials._isSecure()).toBe(scopes.length > 0);
  });

  test.each([
    ["constructor", { baseUrl: "https://a" }, "constructor is not among the generated services"],
    ["NoHost", {}, "Pass baseUrl for NoHost"],
    ["Chat", { baseUrl: "localhost:8085" }, "Pass baseUrl for Chat with a scheme"],
    ["Chat", { baseUrl: "http://localhost:8085", auth }, "Leave out auth"],
  ])("%s with %j is refused", (name, options, message) => {
    expect(() => googleChannel(name, options)).toThrow(message);
  });

  function caller(address) {
    const channel = googleChannel("Chat", { baseUrl: `http://${address}` });
    const options = { ...channel.options, "grpc.use_local_subchannel_pool": 1 };
    const client = new Client(channel.address, channel.credentials, options);
    onTestFinished(() => client.close());
    const send = promisify(client.makeUnaryRequest.bind(client));
    return () => send("/Chat/Get", Buffer.from, (bytes) => bytes.length, "");
  }

  test("an emulator gets no token, and may send a large response", async () => {
    const server = await serveAnyRpc((headers) => headers.authorization, Buffer.alloc(5e6));
    expect([await caller(server.address)(), server.calls]).toEqual([5e6, [undefined]]);
  });

  test("the kernel is told to probe a connection after a quiet minute, and gRPC sends no ping", async () => {
    const setKeepAlive = vi.spyOn(Socket.prototype, "setKeepAlive");
    onTestFinished(() => setKeepAlive.mockRestore());
    const { address } = await serveAnyRpc();
    await caller(address)();
    // The TLS handshake fails, since the server has none.
    const secure = googleChannel("Chat", {
      baseUrl: `https://${address.replace("127.0.0.1", "localhost")}`,
      auth,
    });
    const client = new Client(secure.address, secure.credentials, secure.options);
    onTestFinished(() => client.close());
    client.getChannel().getConnectivityState(true);
    await vi.waitFor(
      () =>
        expect(setKeepAlive.mock.calls.slice(0, 2)).toEqual([
          [true, 60_000],
          [true, 60_000],
        ]),
      5000,
    );
    expect(Object.keys(secure.options).join()).not.toContain("keepalive");
  });

  test("after five minutes without a call, it does not use a connection that a NAT forgot", async () => {
    const { address, sockets } = await startNat((await serveAnyRpc()).address.split(":")[1]);
    const call = caller(address);
    await call();
    sockets[0]
      .unpipe()
      .on("data", () => sockets[0].destroy())
      .resume();
    await vi.advanceTimersByTimeAsync(301_000);
    await call();
    expect(sockets).toHaveLength(2);
  });
});

test("the option adds one file, which nothing imports, and leaves the others as they were", () => {
  const withOption = generate(protos, { options: optionsFor("connect") });
  const { files } = generate(protos, { options: "index=true,interceptor=connect" });
  const { "routing_google.ts": added, ...others } = withOption.files;
  expect(JSON.stringify(others).replaceAll("google=true,", "")).toBe(JSON.stringify(files));
  expect(added).toContain(`host: ${JSON.stringify(odd).replace("\u2028", "\\u2028")},`);

  const entryPoints = [join(withOption.dir, "gen/routing.ts")];
  const { metafile } = buildSync({ entryPoints, bundle: true, write: false, metafile: true });
  expect(Object.keys(metafile.inputs).join()).not.toMatch(
    /google-auth|connect-node|routing_google/,
  );
});

test("a module need not avoid the names of that file's helpers", () => {
  const proto = serviceOf([{ http: ["/{endpoint}"] }], "message Request { string endpoint = 1; }");
  const { files } = generate(proto, { options: optionsFor("grpc-js") });
  expect(files["routing_google.ts"]).toContain("function endpointOf(");
  expect(files["test-Test_routing.ts"]).toContain("function endpointOf(");
});

test("without the index and an interceptor, it names both fixes and writes nothing", () => {
  const { status, stderr, files } = compile(protos, { options: "google=true" });
  expect([status, files]).toEqual([1, {}]);
  expect(stderr).toMatch(/add index=true\n.*set interceptor to one of connect,/);
});

test("another option with the number of default_host is not taken for a host", () => {
  const proto = `syntax = "proto3";
    import "google/protobuf/descriptor.proto";
    extend google.protobuf.ServiceOptions { fixed32 mine = 1049; }
    service A { option (mine) = 0x41414103; }`;
  const { files } = generate(proto, { options: optionsFor("connect") });
  expect(files["routing_google.ts"]).toMatch(/name: "A",\s+host: "",/);
});
