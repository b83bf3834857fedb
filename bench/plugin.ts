import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import {
  benchScratch,
  googleProtos,
  googleServiceFiles,
  nodeModules,
  npmWrappers,
  pluginFlag,
  pluginPath,
  protoc,
} from "../test/support/tools.js";
import { baselinePlugin } from "./baseline.js";
import { medians, printTable, times } from "./measure.js";
import { includes, record, scratchFile, wideService } from "./requests.js";

const bigtableProto = "google/bigtable/v2/bigtable.proto";

function runNode(args: string[], input?: Buffer): { stdout: Buffer; stderr: Buffer } {
  const result = spawnSync(process.execPath, args, { maxBuffer: 2 ** 30, ...(input && { input }) });
  assert.equal(result.status, 0, String(result.stderr));
  return result;
}

function milliseconds(args: string[], input?: Buffer): () => number {
  return () => {
    const start = performance.now();
    runNode(args, input);
    return performance.now() - start;
  };
}

/** Runs a plugin once, checks that it did the work, and gives its peak memory in MiB. */
function peakOf(plugin: string, request: Buffer, files: number): number {
  // Not getrusage, whose peak starts from the size of the parent process.
  const probe = scratchFile(
    "peak.cjs",
    `process.on("exit", () => console.error(
      /VmHWM:\\s*(\\d+)/.exec(require("fs").readFileSync("/proc/self/status", "utf8"))[1]));`,
  );
  const { stdout, stderr } = runNode(["--require", probe, plugin], request);
  assert.equal(fromBinary(CodeGeneratorResponseSchema, stdout).file.length, files);
  // The plugin's notes come before it.
  return Number(String(stderr).trim().split("\n").at(-1)) / 1024;
}

function explainAndCheck(): Promise<Record<"ours" | "other", number>> {
  const out = join(benchScratch, "checked");
  mkdirSync(out, { recursive: true });
  const command = [`-I${googleProtos}`, `--routing_out=${out}`, bigtableProto];
  execFileSync(protoc, [pluginFlag, ...command]);
  const run = (...args: string[]): (() => number) =>
    milliseconds([pluginPath, ...args, "--", protoc, ...command]);
  return medians(21, {
    ours: run("explain", "ReadRows", '{"tableName": "projects/p/instances/i/tables/t"}'),
    other: run("check"),
  });
}

/** All of Google's APIs with one rule for every RPC, and without it. */
async function benchWildcard(): Promise<void> {
  const rules = [{ selector: "*", routing_parameters: [{ field: "name" }, { field: "parent" }] }];
  const file = scratchFile("wildcard.json", JSON.stringify({ routing: { rules } }));
  const ms = await medians(5, {
    with: milliseconds([pluginPath], record(googleServiceFiles(), `rules=${file}`)),
    without: milliseconds([pluginPath], record(googleServiceFiles())),
  });
  printTable("A wildcard on all services", [
    { "Time, ms": ms.with, "Without it, ms": ms.without, Ratio: times(ms.with / ms.without) },
  ]);
}

async function benchBesideBaseline(baseline: string): Promise<void> {
  const files = googleServiceFiles();
  const inputs: [name: string, request: Buffer, modules: number][] = [
    ["A file with no service", record(["google/bigtable/v2/data.proto"]), 0],
    ["Bigtable", record([bigtableProto]), 1],
    ["Vertex AI v1", record(files.filter((name) => name.includes("/aiplatform/v1/"))), 34],
    ["Compute", record(["google/cloud/compute/v1/compute.proto"]), 123],
    ["All 1,966 services", record(files), 1966],
  ];
  const rows = [];
  for (const [name, request, modules] of inputs) {
    const ms = await medians(modules > 1000 ? 3 : 21, {
      ours: milliseconds([pluginPath], request),
      baseline: milliseconds([baseline], request),
      node: milliseconds(["-e", "0"]),
    });
    rows.push({
      request: name,
      "time, ms": ms.ours,
      "time above `node -e 0`, share of the baseline's": times(
        (ms.ours - ms.node) / (ms.baseline - ms.node),
      ),
      "peak, MiB": peakOf(pluginPath, request, modules),
      "the baseline's peak, MiB": peakOf(baseline, request, modules),
    });
  }
  printTable("The plugin beside BASELINE", rows);
}

async function benchBesideOthers(): Promise<void> {
  const row = (
    work: string,
    ours: number,
    peak: number | string,
    against: string,
    other: number,
  ) => ({
    work,
    "time, ms": ours,
    "peak, MiB": peak,
    "compared with": against,
    "its time, ms": other,
    "our share of that": times(ours / other),
  });

  const bigtable = record([bigtableProto]);
  const startUp = await medians(21, {
    ours: milliseconds([pluginPath], bigtable),
    other: milliseconds([join(nodeModules, ".bin/protoc-gen-es")], bigtable),
  });

  const files = googleServiceFiles();
  const [plain, indexed] = [record(files), record(files, "index=true,interceptor=connect")];
  const google = record(files, "index=true,interceptor=connect,google=true");
  const compile = [...includes, "--include_source_info", "--include_imports", "-o/dev/null"];
  const all = await medians(5, {
    plain: milliseconds([pluginPath], plain),
    indexed: milliseconds([pluginPath], indexed),
    google: milliseconds([pluginPath], google),
    other: milliseconds([npmWrappers.protoc, ...compile, ...files]),
  });

  const [wide, narrow] = [wideService(5000), wideService(500)];
  const growth = await medians(7, {
    ours: milliseconds([pluginPath], wide),
    other: milliseconds([pluginPath], narrow),
  });

  const commands = await explainAndCheck();
  const peak = (request: Buffer, count: number): number => peakOf(pluginPath, request, count);
  const protocs = "protoc compiling them";
  printTable("The plugin beside other work", [
    row("Bigtable", startUp.ours, peak(bigtable, 1), "protoc-gen-es", startUp.other),
    row("All 1,966 services", all.plain, peak(plain, 1966), protocs, all.other),
    row(
      "The same, with an index for Connect",
      all.indexed,
      peak(indexed, 1968),
      protocs,
      all.other,
    ),
    row(
      "The same, with `google=true`",
      all.google,
      peak(google, 1969),
      "the row above",
      all.indexed,
    ),
    row(
      "5,000 RPCs",
      growth.ours,
      peak(wide, 1),
      `500 RPCs, at ${Math.round(peak(narrow, 1))} MiB`,
      growth.other,
    ),
    row("`explain` on Bigtable, under protoc", commands.ours, "", "`check`", commands.other),
  ]);
}

export async function benchPlugin(): Promise<void> {
  const baseline = baselinePlugin();
  if (baseline) await benchBesideBaseline(baseline);
  await benchBesideOthers();
  await benchWildcard();
}
