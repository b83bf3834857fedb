import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createFileRegistry, type FileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { benchScratch, googleProtos, protoc } from "../test/support/tools.js";

/** The descriptors of some of Google's protos, and of all that they import. */
export function describe(protos: string[]): FileRegistry {
  const set = join(benchScratch, "set.binpb");
  const flags = [`-I${googleProtos}`, "--include_imports", `-o${set}`];
  execFileSync(protoc, [...flags, ...protos], { stdio: "ignore" });
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(set)));
}
