import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { benchScratch, googleProtos, protoc } from "../test/support/tools.js";

export const includes: string[] = [`-I${googleProtos}`, `-I${benchScratch}`];

export function scratchFile(name: string, content: string): string {
  writeFileSync(join(benchScratch, name), content, { mode: 0o755 });
  return join(benchScratch, name);
}

/** The request that protoc sends to a plugin for these files. */
export function record(files: string[], options = ""): Buffer {
  // The two bytes of the reply say that proto3 `optional` is supported.
  const recorder = scratchFile("record", "#!/bin/sh\ncat > request.binpb\nprintf '\\020\\001'\n");
  const flags = [`--plugin=protoc-gen-record=${recorder}`, `--record_out=${options}:.`];
  execFileSync(protoc, [...includes, ...flags, ...files], { cwd: benchScratch, stdio: "ignore" });
  return readFileSync(join(benchScratch, "request.binpb"));
}

/** One service in which each RPC has its own message and template. */
export function wideService(rpcs: number): Buffer {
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
