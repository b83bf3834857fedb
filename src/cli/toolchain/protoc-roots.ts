import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { filesUnder } from "../files-under.js";
import { type Argument, withFlag } from "./arguments.js";
import { pathsOf } from "./executables.js";

/** Where a protoc command looks for protos. */
export class ProtocRoots {
  private readonly descriptorSets: string[];
  private readonly roots: { prefix: string; folder: string }[];

  constructor(args: Argument[], platform = process.platform) {
    const { delimiter } = pathsOf(platform);
    const valuesOf = (...flags: string[]): string[] =>
      withFlag(args, ...flags).flatMap(({ value = "" }) => value.split(delimiter));
    this.descriptorSets = valuesOf("--descriptor_set_in");
    const roots = valuesOf("-I", "--proto_path");
    if (roots.length === 0 && this.descriptorSets.length === 0) roots.push(".");
    this.roots = roots.map((root) => {
      // `-Iprefix=folder` mounts a folder under a prefix.
      const equals = existsSync(root) ? -1 : root.indexOf("=");
      return { prefix: root.slice(0, Math.max(equals, 0)), folder: root.slice(equals + 1) };
    });
  }

  /** Whether protoc would find a proto of that import path. */
  finder(): (proto: string) => boolean {
    const described = new Set(this.descriptorSets.flatMap(filesIn));
    return (proto) =>
      described.has(proto) ||
      this.roots.some(({ prefix, folder }) => {
        const isUnder = prefix === "" || `${proto}/`.startsWith(`${prefix}/`);
        return isUnder && existsSync(join(folder, proto.slice(prefix.length)));
      });
  }

  /** Where they all are on disk, unless some are only in a descriptor set. */
  paths(): string[] | undefined {
    if (this.descriptorSets.length > 0) return undefined;
    const files = this.roots.flatMap(({ folder }) => filesUnder(folder, [".git"]));
    return files.filter((path) => path.endsWith(".proto"));
  }
}

export function filesIn(descriptorSet: string): string[] {
  const { file } = fromBinary(FileDescriptorSetSchema, readFileSync(descriptorSet));
  return file.map(({ name }) => name);
}
