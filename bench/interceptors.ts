import assert from "node:assert/strict";
import { mutateRowRoutingHeader } from "../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { baselinePlugin } from "./baseline.js";
import { optionsFor, stacks, timeCalls } from "./calls.js";
import { bigtable, importGenerated } from "./generate.js";
import { medians, printTable, times } from "./measure.js";
import { flat } from "./values.js";

const typeName = "google.bigtable.v2.Bigtable";

export async function benchInterceptors(): Promise<void> {
  const messages = Array.from({ length: 1024 }, (_, index) => ({
    tableName: flat(`projects/acme-${index}/instances/prod-${index % 7}/tables/orders`),
    appProfileId: "batch",
  }));
  const rows = [];
  for (const [stack, create] of Object.entries(stacks)) {
    const module = await importGenerated(bigtable, optionsFor(stack));
    const interceptor = module.BigtableRoutingInterceptor as never;
    const routed = create(interceptor, typeName, "MutateRow");
    for (const message of messages)
      assert.equal(await routed(message), mutateRowRoutingHeader(message));
    const { BigtableRoutingInterceptor: released } = await importGenerated(
      bigtable,
      optionsFor(stack),
      baselinePlugin(),
    );
    const ns = await medians(301, {
      released: timeCalls(create(released as never, typeName, "MutateRow"), messages),
      routed: timeCalls(routed, messages),
      passed: timeCalls(create(interceptor, typeName, "Unknown"), messages),
    });
    rows.push({
      interceptor: stack,
      "routed call, ns": ns.routed,
      "call passed through, ns": ns.passed,
      "routed call, share of the release's time": times(ns.routed / ns.released),
    });
  }
  printTable("Interceptors", rows);
}
