import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { vi } from "vitest";
import { startRelay } from "../../../support/relay.js";
import { bundleProgram } from "../../../support/shop-program.js";
import { startServers } from "./servers.js";

/** Each declares `shop` and `withDeadline`. Our timers are short, so that they act during a script. */
const setUps = {
  connect: `
    import { createClient } from "@connectrpc/connect";
    import { createGrpcTransport } from "@connectrpc/connect-node";
    import { createGoogleTransport } from "./gen/routing_google.js";
    import { Shop } from "./gen/shop/v1/shop_pb.js";
    const transport = isOurs
      ? createGoogleTransport(Shop, { baseUrl, auth, pingIntervalMs: 250, pingTimeoutMs: 1500 })
      : createGrpcTransport({ baseUrl });
    const shop = createClient(Shop, transport);
    const withDeadline = (timeoutMs, signal) => ({ timeoutMs: timeoutMs || 0, signal });`,
  "nice-grpc": `
    import { createChannel, createClient, createClientFactory } from "nice-grpc";
    import { RoutingInterceptor } from "./gen/routing.js";
    import { googleChannel } from "./gen/routing_google.js";
    import { ShopDefinition } from "./gen/shop/v1/shop.js";
    const { address, credentials, options } = googleChannel("shop.v1.Shop", { baseUrl, auth });
    const shop = isOurs
      ? createClientFactory()
          .use(RoutingInterceptor)
          .create(ShopDefinition, createChannel(address, credentials, options))
      : createClient(ShopDefinition, createChannel(baseUrl));
    const withDeadline = (milliseconds, signal) => {
      const either = new AbortController();
      signal.addEventListener("abort", () => either.abort());
      if (milliseconds) setTimeout(() => either.abort(), milliseconds).unref();
      return { signal: either.signal };
    };`,
};

/** Gives a function that plays a script on the plain library or on ours, with servers of its own. */
export function playerFor(library) {
  const settings = bundleProgram(
    library,
    `import { playScript } from "${join(import.meta.dirname, "caller.js")}";
    const { baseUrl, isOurs, script } = JSON.parse(process.argv[2]);
    // Node.js loads this class at its first use. Only our side sends a token, and would lose that time.
    new Headers();
    ${setUps[library]}
    await playScript(shop, withDeadline, script);`,
  );
  return async (script, isOurs) => {
    const servers = await startServers(script);
    const relay = await startRelay(servers.port, script.roundTripMs);
    if (script.uplink === "slow") relay.uplinkBytesPerSecond = 200_000;
    const given = JSON.stringify({ baseUrl: `https://localhost:${relay.port}`, isOurs, script });
    // CALLER_NODE names another Node.js for the caller.
    const caller = spawn(
      process.env.CALLER_NODE ?? process.execPath,
      ["main.mjs", given],
      settings,
    );
    try {
      return await watch(caller, relay, isOurs && library === "connect" ? 0 : 1);
    } finally {
      caller.kill();
      relay.close();
      servers.stop();
    }
  };
}

const within = (milliseconds, promise) => Promise.race([promise, sleep(milliseconds)]);

/** `calls` is absent if one of them hangs. Only our short timers close the last idle connection. */
async function watch(caller, relay, idleConnections) {
  const run = { stderr: "" };
  caller.stderr.on("data", (text) => {
    run.stderr += text;
  });
  const exit = once(caller, "close").then(() => undefined);
  const printed = await within(30_000, Promise.race([once(caller.stdout, "data"), exit]));
  if (printed === undefined) return run;

  const isTidy = await vi
    .waitUntil(() => relay.countOpen() <= idleConnections, 4000)
    .catch(() => false);
  caller.stdin.on("error", () => {}).end();
  await within(4000, exit);
  return { ...run, calls: JSON.parse(printed), isTidy, exits: caller.exitCode === 0 };
}
