// Where a call goes with no baseUrl. No test here connects to a host of Google's.
import { join } from "node:path";
import { promisify } from "node:util";
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { isConnect1, library, libraryModules } from "../../support/client-libraries.js";
import { generate, loadFile } from "../../support/compile.js";
import { withImports } from "../../support/example-services.js";
import { madeUpKey } from "../../support/google-front-end.js";
import { serveAnyRpc } from "../../support/loopback.js";
import { emptyFolder, workspace } from "../../support/workspace.js";

const variables = {
  pubsub: "PUBSUB_EMULATOR_HOST",
  firestore: "FIRESTORE_EMULATOR_HOST",
  datastore: "DATASTORE_EMULATOR_HOST",
  spanner: "SPANNER_EMULATOR_HOST",
  bigtable: "BIGTABLE_EMULATOR_HOST",
  bigtableadmin: "BIGTABLE_EMULATOR_HOST",
  storage: "STORAGE_EMULATOR_HOST_GRPC",
};
const service = (name) =>
  `service ${name} { option (google.api.default_host) = "${name}.googleapis.com"; }`;
const protos = {
  ...withImports(["google/api/client.proto"]),
  "test.proto": `syntax = "proto3"; import "google/api/client.proto";
    ${[...Object.keys(variables), "pubsublite"].map(service).join("\n")}`,
};
const auth = { getRequestHeaders: () => ({ authorization: "Bearer real" }) };

function load(interceptor) {
  const { files } = generate(protos, {
    options: `index=true,google=true,interceptor=${interceptor}`,
  });
  return loadFile(join(workspace(files, libraryModules), "routing_google.ts"));
}

/** The default credentials are then a key, which is only ever read. */
function useKeyOf(universe_domain) {
  const { email: client_email, key: private_key } = madeUpKey();
  const key = {
    type: "service_account",
    project_id: "p",
    client_email,
    private_key,
    universe_domain,
  };
  const dir = emptyFolder({ "key.json": JSON.stringify(key) });
  vi.stubEnv("GOOGLE_APPLICATION_CREDENTIALS", join(dir, "key.json"));
  vi.stubEnv("GOOGLE_CLOUD_PROJECT", "p");
}

afterEach(() => vi.unstubAllEnvs());

describe("googleChannel", () => {
  let googleChannel;
  beforeAll(() => {
    ({ googleChannel } = load("grpc-js"));
  });

  test.each(Object.entries(variables))(
    "sends %s to %s, with no TLS and no token",
    async (name, variable) => {
      const server = await serveAnyRpc((headers) => headers.authorization);
      vi.stubEnv(variable, server.address);
      const { address, credentials, options } = googleChannel(name, { auth });
      expect(address).toBe(server.address);
      const client = new (library("@grpc/grpc-js").Client)(address, credentials, options);
      onTestFinished(() => client.close());
      await promisify(client.makeUnaryRequest.bind(client))("/a/B", Buffer.from, String, "");
      expect(server.calls).toEqual([undefined]);
    },
  );

  test.each([
    ["", undefined, "pubsub.googleapis.com:443"],
    ["localhost:8085", "https://eu.example.com", "eu.example.com:443"],
    ["http://localhost:8085/", undefined, "localhost:8085"],
    ["[::1]:8085", undefined, "[::1]:8085"],
    ["::1:8085", undefined, "[::1]:8085"],
  ])("with the variable %j and baseUrl %s, the address is %s", (value, baseUrl, address) => {
    vi.stubEnv("PUBSUB_EMULATOR_HOST", value);
    expect(googleChannel("pubsub", { baseUrl, auth }).address).toBe(address);
    expect(googleChannel("pubsublite", { auth }).address).toBe("pubsublite.googleapis.com:443");
  });

  test("a variable that holds no address is named", () => {
    vi.stubEnv("PUBSUB_EMULATOR_HOST", "local host");
    expect(() => googleChannel("pubsub", { auth })).toThrow("PUBSUB_EMULATOR_HOST must be");
  });

  test("Storage's variable for HTTP is refused, unless that for gRPC is set too", () => {
    vi.stubEnv("STORAGE_EMULATOR_HOST", "http://localhost:9000");
    expect(() => googleChannel("storage", { auth })).toThrow("Set STORAGE_EMULATOR_HOST_GRPC");
    vi.stubEnv("STORAGE_EMULATOR_HOST_GRPC", "localhost:9001");
    expect(googleChannel("storage", { auth }).address).toBe("localhost:9001");
  });

  test("default credentials of another universe domain give a token only with baseUrl", async () => {
    useKeyOf("example.com");
    const metadataOf = (options) => {
      const { callCredentials } = googleChannel("pubsub", options).credentials;
      return callCredentials.generateMetadata({});
    };
    await expect(metadataOf({})).rejects.toThrow(/example\.com.*baseUrl/);
    // Outside Google's own universe, a key signs its token itself.
    const metadata = await metadataOf({ baseUrl: "https://pubsub.example.com" });
    expect(metadata.get("authorization")).toEqual([expect.stringMatching(/^Bearer /)]);
  });
});

describe.skipIf(isConnect1)("createGoogleTransport", () => {
  const { EmptySchema } = isConnect1 ? {} : library("@bufbuild/protobuf/wkt");
  const parent = { typeName: "pubsub" };
  const method = {
    parent,
    name: "Get",
    methodKind: "unary",
    input: EmptySchema,
    output: EmptySchema,
  };
  let call;
  beforeAll(() => {
    const { createGoogleTransport } = load("connect");
    call = (options) =>
      createGoogleTransport(parent, options).unary(method, undefined, undefined, undefined, {});
  });
  /** Takes the place of the connection, and notes the calls that come so far. */
  const offline = (requests) => ({
    authority: "https://pubsub.googleapis.com",
    request: (...args) => Promise.reject(new Error(`stopped ${requests.push(args)}`)),
  });

  test("follows an emulator's variable, and sends it no token", async () => {
    const server = await serveAnyRpc((headers) => headers.authorization);
    vi.stubEnv("PUBSUB_EMULATOR_HOST", server.address);
    const stayLocal = (next) => (request) => {
      expect(request.url).toBe(`http://${server.address}/pubsub/Get`);
      return next(request);
    };
    await call({ auth, interceptors: [stayLocal] });
    expect(server.calls).toEqual([undefined]);
  });

  test("sends nothing with default credentials of another universe domain", async () => {
    useKeyOf("example.com");
    const requests = [];
    await expect(call({ sessionManager: offline(requests) })).rejects.toThrow(
      /example\.com.*baseUrl/,
    );
    expect(requests).toEqual([]);
  });
});
