import { afterAll, beforeAll, beforeEach, vi } from "vitest";
import { generateExample, loadInterceptor } from "../support/example-services.js";
import { startScriptedServer } from "./differential/server.js";
import { stacks } from "./stacks.js";

let runs = 0;

/** Registers the hooks for tests of one library's interceptor against the scripted server. */
export function useStack(name) {
  const stack = stacks.find((stack) => stack.name === name);
  let run;
  const fixture = {
    stack,
    client: (...chain) =>
      fixture.connection.client("Shop", name === "nice-grpc" ? chain.reverse() : chain),
    /** Metadata that tells the server what to do. */
    entries: (does = "succeed") => ({ run, does }),
    options: (does, others) => ({ metadata: stack.metadata(fixture.entries(does)), ...others }),
    /** What the server has seen in this test. */
    attempts: () => fixture.server.attempts.get(run) ?? [],
    received: () => fixture.attempts().flatMap(({ messages }) => messages.map(({ text }) => text)),
    until: (check) => vi.waitFor(check, { timeout: 5000, interval: 5 }),
  };
  beforeAll(async () => {
    fixture.dir = generateExample(name, ["Shop"]);
    fixture.ours = loadInterceptor(fixture.dir, "Shop");
    fixture.server = await startScriptedServer();
    fixture.connection = stack.open(fixture.dir, fixture.server.address);
    // From here on, the connection is ready.
    await fixture.client()("GetBook", {});
  });
  afterAll(async () => {
    // With grpc-js 1.9, Node.js spins if both ends close just after a call failed to start.
    await fixture.client()("GetBook", {});
    fixture.connection.close();
    fixture.server.stop();
  });
  beforeEach(() => {
    run = String(runs++);
  });
  return fixture;
}
