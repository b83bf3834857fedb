import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { baselinePlugin } from "./baseline.js";
import { optionsFor, stacks, timeCalls } from "./calls.js";
import { bigtable, generateVertex, importFile, importGenerated, type Service } from "./generate.js";
import { medians, nanosecondsPerCall, printTable, times } from "./measure.js";
import { flat, plainIds } from "./values.js";

// `index=true` beside self-contained modules.

function sizesOf(options: string, plugin?: string): { source: number; bundle: number } {
  const out = generateVertex(`target=ts,${options}`, plugin);
  const files = readdirSync(out, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".ts"),
  );
  // What a client imports to cover every service.
  const exports = files.includes("routing.ts")
    ? ['export { RoutingInterceptor } from "./routing.ts";']
    : files.map(
        (name) =>
          `export { ${/-(\w+)_routing/.exec(name)?.[1]}RoutingInterceptor } from "./${name}";`,
      );
  const { outputFiles } = buildSync({
    stdin: { contents: exports.join("\n"), resolveDir: out },
    bundle: true,
    minify: true,
    format: "esm",
    packages: "external",
    write: false,
  });
  return {
    source: files.reduce((sum, name) => sum + statSync(join(out, name)).size, 0),
    bundle: outputFiles.reduce((sum, { contents }) => sum + contents.length, 0),
  };
}

function benchSizes(): void {
  const rows = ["connect", "grpc-js"].flatMap((stack) => {
    const alone = sizesOf(optionsFor(stack));
    const released = sizesOf(optionsFor(stack), baselinePlugin());
    const indexed = sizesOf(`${optionsFor(stack)},index=true`);
    return (["source", "bundle"] as const).map((what) => ({
      interceptor: stack,
      what,
      "the release, KB": released[what] / 1000,
      "self-contained, KB": alone[what] / 1000,
      "with the index, KB": indexed[what] / 1000,
      "the index's share of the release": times(indexed[what] / released[what]),
    }));
  });
  printTable("Size of Vertex AI v1 with IAM", rows);
}

async function benchCalls(): Promise<void> {
  const id = plainIds();
  const messages = Array.from({ length: 1024 }, () => ({
    name: flat(`projects/${id()}/locations/${id()}/models/${id()}`),
  }));
  const module = "google/cloud/aiplatform/v1/model_service-ModelService_routing.js";
  const rows = [];
  for (const [stack, create] of Object.entries(stacks)) {
    const callThrough = async (options: string, file: string, name: string) => {
      const exports = await importFile(join(generateVertex(optionsFor(stack) + options), file));
      const typeName = "google.cloud.aiplatform.v1.ModelService";
      const call = create(exports[name] as never, typeName, "GetModel");
      assert.equal(await call({ name: "a/b" }), "name=a%2Fb");
      return timeCalls(call, messages);
    };
    const ns = await medians(201, {
      one: await callThrough("", module, "ModelServiceRoutingInterceptor"),
      all: await callThrough(",index=true", "routing.js", "RoutingInterceptor"),
    });
    rows.push({
      interceptor: stack,
      "one service's, ns": ns.one,
      "the index's, ns": ns.all,
      "time of the index's": times(ns.all / ns.one),
    });
  }
  printTable("A call through the index of 35 services", rows);
}

const tableAdmin: Service = {
  proto: "google/bigtable/admin/v2/bigtable_table_admin.proto",
  name: "BigtableTableAdmin",
};

async function benchImportedHelpers(): Promise<void> {
  const id = plainIds();
  const requests = Array.from({ length: 1024 }, () => {
    const name = flat(`projects/${id()}-${id()}/instances/${id()}/tables/${id()}`);
    return { name, tableName: name, appProfileId: flat(id()) };
  });
  const rows = [];
  for (const style of ["module", "legacy_commonjs"]) {
    for (const [service, rpc] of [
      [bigtable, "readRows"],
      [tableAdmin, "getTable"],
    ] as const) {
      const timeWith = async (index: boolean): Promise<() => number> => {
        const module = await importGenerated(service, `js_import_style=${style},index=${index}`);
        return nanosecondsPerCall(module[`${rpc}RoutingHeader`] ?? assert.fail(rpc), requests, 4);
      };
      const ns = await medians(401, {
        alone: await timeWith(false),
        indexed: await timeWith(true),
      });
      rows.push({
        js_import_style: style,
        function: rpc,
        "self-contained, ns": ns.alone,
        "imported helpers, ns": ns.indexed,
        "time with imports": times(ns.indexed / ns.alone),
      });
    }
  }
  printTable("Header functions that import their helpers", rows);
}

export async function benchIndex(): Promise<void> {
  benchSizes();
  await benchCalls();
  await benchImportedHelpers();
}
