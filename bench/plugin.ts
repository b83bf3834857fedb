import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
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
} from "../scripts/tools.js";
import { medians, printTable, times } from "./measure.js";

const bigtableProto = "google/bigtable/v2/bigtable.proto";
const includes = [`-I${googleProtos}`, `-I${benchScratch}`];

function scratchFile(name: string, content: string): string {
  mkdirSync(benchScratch, { recursive: true });
  writeFileSync(join(benchScratch, name), content, { mode: 0o755 });
  return join(benchScratch, name);
}

/** The request that protoc sends to a plugin for these files. */
function record(files: string[]): Buffer {
  // The two bytes of the reply say that proto3 `optional` is supported.
  const recorder = scratchFile("record", "#!/bin/sh\ncat > request.binpb\nprintf '\\020\\001'\n");
  const flags = [`--plugin=protoc-gen-record=${recorder}`, "--record_out=."];
  execFileSync(protoc, [...includes, ...flags, ...files], { cwd: benchScratch, stdio: "ignore" });
  return readFileSync(join(benchScratch, "request.binpb"));
}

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

/** Runs our plugin once, checks that it did the work, and gives its peak memory in MiB. */
function verify(request: Buffer, modules: number): number {
  // Not getrusage, whose peak starts from the size of the parent process.
  const probe = scratchFile(
    "peak.cjs",
    `process.on("exit", () => console.error(
      /VmHWM:\\s*(\\d+)/.exec(require("fs").readFileSync("/proc/self/status", "utf8"))[1]));`,
  );
  const { stdout, stderr } = runNode(["--require", probe, pluginPath], request);
  assert.equal(fromBinary(CodeGeneratorResponseSchema, stdout).file.length, modules);
  return Number(stderr) / 1024;
}

/** One service in which each RPC has its own message and template. */
function wideService(rpcs: number): Buffer {
  const indices = Array.from({ length: rpcs }, (_, index) => index);
  const lines = [
    'syntax = "proto3"; import "google/api/routing.proto";',
    ...indices.map((n) => `message Request${n} { string name = 1; }`),
    "service Wide {",
    ...indices.map(
      (n) => `rpc Call${n}(Request${n}) returns (Request${n}) { option (google.api.routing) = {
        routing_parameters { field: "name" path_template: "{key=projects/*/things${n}/*}/**" } }; }`,
    ),
    "}",
  ];
  scratchFile("wide.proto", lines.join("\n"));
  return record(["wide.proto"]);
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

export async function benchPlugin(): Promise<void> {
  const bigtable = record([bigtableProto]);
  const startUp = await medians(21, {
    ours: milliseconds([pluginPath], bigtable),
    other: milliseconds([join(nodeModules, ".bin/protoc-gen-es")], bigtable),
    node: milliseconds(["-e", "0"]),
  });

  const files = googleServiceFiles();
  const everything = record(files);
  const compile = [...includes, "--include_source_info", "--include_imports", "-o/dev/null"];
  const all = await medians(3, {
    ours: milliseconds([pluginPath], everything),
    other: milliseconds([npmWrappers.protoc, ...compile, ...files]),
  });

  const wide = wideService(5000);
  const growth = await medians(7, {
    ours: milliseconds([pluginPath], wide),
    other: milliseconds([pluginPath], wideService(500)),
  });

  const row = (work: string, ours: number, peak: number, against: string, other: number) => ({
    work,
    "ours, ms": ours,
    "peak, MiB": peak,
    against,
    "its ms": other,
    "our share of that": times(ours / other),
  });
  const bigtablePeak = verify(bigtable, 1);
  printTable("The plugin", [
    row("Bigtable", startUp.ours, bigtablePeak, "protoc-gen-es", startUp.other),
    row("Bigtable", startUp.ours, bigtablePeak, "`node -e 0`", startUp.node),
    row("1,966 services", all.ours, verify(everything, 1966), "protoc compiling them", all.other),
    row("5,000 RPCs", growth.ours, verify(wide, 1), "500 RPCs", growth.other),
  ]);

  const { ours, other } = await explainAndCheck();
  printTable("Commands on Bigtable", [
    { "explain, ms": ours, "check, ms": other, "explain over check": times(ours / other) },
  ]);
}
