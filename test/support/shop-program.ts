import { join } from "node:path";
import { buildSync } from "esbuild";
import { cert } from "./certificate.js";
import { libraryModules } from "./client-libraries.js";
import { generateExample } from "./example-services.js";
import { workspace } from "./workspace.js";

/** Each declares `shop` and `withDeadline`. Its timers are short, so that a fault shows in a second. */
const setUps = {
  connect: `
    import { createClient } from "@connectrpc/connect";
    import { createGoogleTransport } from "./gen/routing_google.js";
    import { Shop } from "./gen/shop/v1/shop_pb.js";
    const timers = { pingIntervalMs: 600, pingTimeoutMs: 400 };
    const shop = createClient(Shop, createGoogleTransport(Shop, { baseUrl, auth, ...timers }));
    const withDeadline = (timeoutMs) => ({ timeoutMs });`,
  "nice-grpc": `
    import { createChannel, createClientFactory } from "nice-grpc";
    import { RoutingInterceptor } from "./gen/routing.js";
    import { googleChannel } from "./gen/routing_google.js";
    import { ShopDefinition } from "./gen/shop/v1/shop.js";
    const { address, credentials, options } = googleChannel("shop.v1.Shop", { baseUrl, auth });
    const channel = createChannel(address, credentials, {
      ...options,
      "grpc.keepalive_time_ms": 600,
      "grpc.keepalive_timeout_ms": 400,
      "grpc.client_idle_timeout_ms": 1000,
      "grpc.initial_reconnect_backoff_ms": 10,
      "grpc.use_local_subchannel_pool": 1,
    });
    const shop = createClientFactory().use(RoutingInterceptor).create(ShopDefinition, channel);
    const withDeadline = (milliseconds) => ({ signal: AbortSignal.timeout(milliseconds) });`,
};

/** Writes `main.mjs`, which runs `code` with a Shop client on the connection to Google. */
export function shopProgram(library, port, code) {
  const baseUrl = `const baseUrl = "https://localhost:${port}";`;
  return bundleProgram(library, [baseUrl, setUps[library], code].join("\n"));
}

/** Writes `main.mjs`, whose `code` has `auth` and can import the Shop's generated files. */
export function bundleProgram(library, code) {
  const cwd = workspace({ cert }, libraryModules);
  const contents = `
    const auth = { getRequestHeaders: () => ({ authorization: "Bearer mine" }) };
    ${code}`;
  buildSync({
    stdin: { contents, resolveDir: generateExample(library, ["Shop"]) },
    bundle: true,
    platform: "node",
    format: "esm",
    external: ["@connectrpc/*", "@grpc/*", "nice-grpc", "google-auth-library"],
    outfile: join(cwd, "main.mjs"),
  });
  const variables = ["NODE_EXTRA_CA_CERTS", "DENO_CERT", "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH"];
  return { cwd, env: Object.fromEntries(variables.map((name) => [name, join(cwd, "cert")])) };
}
