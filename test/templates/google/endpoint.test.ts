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
    ${[...Object.keys(variables), "pubsublite"].map(service).join("\n")}
    service withPort { option (google.api.default_host) = "pubsub.googleapis.com:443"; }
    service own { option (google.api.default_host) = "own.notgoogleapis.com"; }`,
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
    ["HTTPS://emulator_1.test:8085", undefined, "emulator_1.test:8085"],
    ["localhost", undefined, "localhost:80"],
    ["[::1]:8085", undefined, "[::1]:8085"],
    ["::1:8085", undefined, "[::1]:8085"],
  ])("with the variable %j and baseUrl %s, the address is %s", (value, baseUrl, address) => {
    vi.stubEnv("PUBSUB_EMULATOR_HOST", value);
    expect(googleChannel("pubsub", { baseUrl, auth }).address).toBe(address);
    expect(googleChannel("pubsublite", { auth }).address).toBe("pubsublite.googleapis.com:443");
  });

  test.each([
    "local host",
    "unix:///run/bt.sock",
    "unix:bt.sock",
    "dns:///localhost:8086",
    "grpc://localhost:8086",
    "8086",
    "http://8086",
    ":8086",
    "localhost:",
    "localhost:80860",
    "localhost:8086/v1",
    "localhost:8086?a",
    "me@localhost:8086",
    "a:8086,b:8086",
  ])("a variable that holds %j, which is no address, is named", (value) => {
    vi.stubEnv("PUBSUB_EMULATOR_HOST", value);
    expect(() => googleChannel("pubsub", { auth })).toThrow("PUBSUB_EMULATOR_HOST must be");
  });

  test("a host that is declared with its port has an emulator too", () => {
    vi.stubEnv("PUBSUB_EMULATOR_HOST", "localhost:8085");
    expect(googleChannel("withPort", { auth }).address).toBe("localhost:8085");
  });

  test("the universe domain replaces googleapis.com, unless baseUrl or an emulator is given", () => {
    vi.stubEnv("GOOGLE_CLOUD_UNIVERSE_DOMAIN", "cloud.example");
    vi.stubEnv("SPANNER_EMULATOR_HOST", "localhost:9010");
    const addressOf = (name, baseUrl) => googleChannel(name, { auth, baseUrl }).address;
    expect(["pubsub", "withPort", "own", "spanner"].map((name) => addressOf(name))).toEqual([
      "pubsub.cloud.example:443",
      "pubsub.cloud.example:443",
      "own.notgoogleapis.com:443",
      "localhost:9010",
    ]);
    expect(addressOf("pubsub", "https://eu.example.com")).toBe("eu.example.com:443");
  });

  test.each(["https://cloud.example", "cloud.example/", "a@b.example"])(
    "the universe domain %j is refused by name",
    (value) => {
      vi.stubEnv("GOOGLE_CLOUD_UNIVERSE_DOMAIN", value);
      expect(() => googleChannel("pubsub", { auth })).toThrow("GOOGLE_CLOUD_UNIVERSE_DOMAIN must");
      // It does not matter to a call that goes elsewhere.
      expect(googleChannel("own", { auth }).address).toBe("own.notgoogleapis.com:443");
      expect(googleChannel("pubsub", { auth, baseUrl: "https://a.test" }).address).toBe(
        "a.test:443",
      );
    },
  );

  test("in a universe domain, only the default credentials of no other give a token", async () => {
    vi.stubEnv("GOOGLE_CLOUD_UNIVERSE_DOMAIN", "cloud.example");
    const metadataWith = (universe) => {
      useKeyOf(universe);
      return googleChannel("withPort").credentials.callCredentials.generateMetadata({});
    };
    const [token] = (await metadataWith("cloud.example")).get("authorization");
    expect(token).toMatch(/^Bearer /);
    await expect(metadataWith("other.example")).rejects.toThrow(/other\.example.*cloud\.example/);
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
    call = (options, headers, service = parent) =>
      createGoogleTransport(service, options).unary(method, undefined, undefined, headers, {});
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

  test("tells Firestore's emulator that it is the owner, unless the call says otherwise", async () => {
    const server = await serveAnyRpc((headers) => headers.authorization);
    vi.stubEnv("FIRESTORE_EMULATOR_HOST", server.address);
    const firestore = { typeName: "firestore" };
    await call({ auth }, undefined, firestore);
    await call({ auth }, { authorization: "Bearer alice" }, firestore);
    await call({ baseUrl: `http://${server.address}` }, undefined, firestore);
    expect(server.calls).toEqual(["Bearer owner", "Bearer alice", undefined]);
  });

  test("goes to the host in the universe domain", async () => {
    vi.stubEnv("GOOGLE_CLOUD_UNIVERSE_DOMAIN", "cloud.example");
    const stop = () => (request) => Promise.reject(new Error(request.url));
    await expect(call({ auth, interceptors: [stop], sessionManager: offline([]) })).rejects.toThrow(
      "https://pubsub.cloud.example/pubsub/Get",
    );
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
