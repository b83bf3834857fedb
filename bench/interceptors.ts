import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { mutateRowRoutingHeader } from "../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { baselinePlugin } from "./baseline.js";
import { bigtable, importCompiled, importGenerated } from "./generate.js";
import { medians, printTable, times } from "./measure.js";
import { mutateRowRequests } from "./values.js";

const typeName = "google.bigtable.v2.Bigtable";

export async function benchInterceptors(): Promise<void> {
  const { optionsFor, stacks, timeCalls } =
    await importCompiled<typeof import("./calls.js")>("calls");
  const { peers } = await importCompiled<typeof import("./peers.js")>("peers");
  const messages = mutateRowRequests();
  const baseline = baselinePlugin();
  const rows = [];
  for (const [stack, create] of Object.entries(stacks)) {
    const timeWith = async (interceptor: unknown): Promise<() => Promise<number>> => {
      const call = create(interceptor as never, typeName, "MutateRow");
      for (const message of messages) {
        assert.equal(await call(message), mutateRowRoutingHeader(message));
        // Otherwise pending ticks keep every call alive, and V8 learns to treat calls as long-lived.
        await setImmediate();
      }
      return timeCalls(call, messages);
    };
    const module = await importGenerated(bigtable, optionsFor(stack));
    const older = baseline && (await importGenerated(bigtable, optionsFor(stack), baseline));
    const ns = await medians<string>(601, {
      ours: await timeWith(module.BigtableRoutingInterceptor),
      peer: await timeWith(peers[stack]?.(module.BigtableRouting as never)),
      ...(older && { baseline: await timeWith(older.BigtableRoutingInterceptor) }),
    });
    const { ours = 0, peer = 0, baseline: before } = ns;
    rows.push({
      Interceptor: stack,
      "Generated, ns": ours,
      "Hand-written, ns": peer,
      Ratio: times(ours / peer),
      ...(before && { "Ratio of BASELINE": times(before / peer) }),
    });
  }
  printTable("Interceptors", rows);
}
