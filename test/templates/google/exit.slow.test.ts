// Connect's connection to Google must not keep a process alive once its calls have ended.
import { execFile } from "node:child_process";
import { createSecureServer } from "node:http2";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { cert, key } from "../../support/certificate.js";
import { listen } from "../../support/loopback.js";
import { frameOf, MiB, startNetwork } from "../../support/network.js";
import { shopProgram } from "../../support/shop-program.js";

/** Gives what `code` prints, or throws if it does not exit. The network blocks at an upload. */
async function runToItsEnd(code) {
  const settings = { initialWindowSize: 100 * MiB };
  const server = createSecureServer({ cert, key, settings });
  server.on("session", (session) => session.setLocalWindowSize(100 * MiB));
  server.on("stream", (stream, headers) => {
    stream.on("error", () => {}).resume();
    if (headers[":path"].endsWith("/ImportBooks")) return network.links[0].client.pause();
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" })).end(frameOf(0));
  });
  const network = await startNetwork(await listen(server));
  const options = { ...shopProgram("connect", network.port, code), timeout: 20_000 };
  return (await promisify(execFile)(process.execPath, ["main.mjs"], options)).stdout;
}

test("a process exits while an idle connection waits for its next ping", async () => {
  const code = `
    const options = { baseUrl, auth, pingIdleConnection: true };
    await createClient(Shop, createGoogleTransport(Shop, options)).getBook({});
    console.log("done");`;
  expect(await runToItsEnd(code)).toBe("done\n");
});

test("a process exits after a ping has failed, though the socket holds bytes that it cannot send", async () => {
  const code = `
    await shop.getBook({});
    async function* books() { for (;;) yield { text: "x".repeat(1e6) }; }
    console.log(await shop.importBooks(books()).catch((error) => error.rawMessage));`;
  expect(await runToItsEnd(code)).toBe("PING timed out\n");
});
