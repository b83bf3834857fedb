// Random calls of all four kinds, in a process of their own, on a network that fails.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { serverTls } from "../../support/certificate.js";
import { isConnect1 } from "../../support/client-libraries.js";
import { HEADER, serve } from "../../support/grpc-server.js";
import { startNetwork } from "../../support/network.js";
import { shopProgram } from "../../support/shop-program.js";

const { CALLS = "300", SEED = "1" } = process.env;

const faults = {
  drop: ({ client }) => client.end(),
  reset: ({ client }) => client.resetAndDestroy(),
  silence: (link) => Object.assign(link, { isSilent: true }),
};

/** grpc-js finds some resets only by a ping, and does not keep the process alive for that. */
const keepAlive = "process.stdin.resume();";

const anyCall = fc.record({
  method: fc.constantFrom("getBook", "listBooks", "importBooks", "syncBooks"),
  messages: fc.integer({ min: 1, max: 4 }),
  pauseMs: fc.nat(20),
  deadlineMs: fc.constantFrom(0, 0, 0, 15, 300),
  // What happens to the connection when the server gets this call.
  fault: fc.constantFrom(
    "silence",
    "drop",
    "drop",
    ...Array(5).fill("reset"),
    ...Array(50).fill(undefined),
  ),
});
const calls = fc
  .sample(anyCall, { seed: Number(SEED), numRuns: Number(CALLS), unbiased: true })
  .map((call, index) => ({ ...call, id: String(index) }));

async function startFaultyServer() {
  const ran = [];
  const tokens = new Set();
  const handler =
    ({ requestStream, responseStream }) =>
    (call, respond) => {
      const id = /%2F(\w+)/.exec(call.metadata.get(HEADER)[0])[1];
      ran.push(id);
      tokens.add(call.metadata.get("authorization").join());
      const link = network.links.find(({ server }) =>
        call.getPeer().endsWith(`:${server.localPort}`),
      );
      if (link) faults[calls[id]?.fault]?.(link);
      const echo = (message) => responseStream && call.write(message);
      const finish = () => (responseStream ? call.end() : respond(null, {}));
      if (requestStream) return call.on("data", echo).on("end", finish);
      echo({ text: "x".repeat(200_000) });
      finish();
    };
  const server = await serve(handler, serverTls());
  onTestFinished(server.stop);
  const network = await startNetwork(Number(server.address.split(":")[1]), 4);
  return { network, ran, tokens };
}

test.each(isConnect1 ? ["nice-grpc"] : ["connect", "nice-grpc"])(
  "on %s, no call hangs or runs twice, nothing is uncaught, and nothing is left open",
  async (library) => {
    const { network, ran, tokens } = await startFaultyServer();
    const code = `
      import { makeCalls } from "${join(import.meta.dirname, "faults-client.js")}";
      ${library === "nice-grpc" ? keepAlive : ""}
      await makeCalls(shop, withDeadline, ${JSON.stringify(calls)});`;
    const settings = shopProgram(library, network.port, code);
    const program = spawn(process.execPath, ["main.mjs"], settings);
    onTestFinished(() => program.kill());
    let stderr = "";
    program.stderr.on("data", (text) => {
      stderr += text;
    });
    const exit = once(program, "close");

    const [printed] = await Promise.race([once(program.stdout, "data"), exit]);
    expect(stderr).toBe("");
    const succeeded = JSON.parse(printed);
    await vi.waitFor(() => expect(network.countOpen()).toBe(0), 15_000);
    program.stdin.end();
    expect([await exit, stderr]).toEqual([[0, null], ""]);

    const ofScript = ran.filter((id) => id !== "probe");
    expect(ofScript).toEqual([...new Set(ofScript)]);
    expect(ran).toEqual(expect.arrayContaining(succeeded));
    expect([...tokens]).toEqual(["Bearer mine"]);
    expect(succeeded.length).toBeGreaterThan(calls.length / 5);
    expect(new Set(ran.map((id) => calls[id]?.fault)).size).toBe(4);
  },
);
