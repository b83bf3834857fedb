import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { protosAt } from "../files-under.js";
import { type Argument, withFlag } from "./arguments.js";
import { isBuiltIn, type Plan } from "./plan.js";

/** Looks for protos where a protoc command does. */
export function protocRoots(args: Argument[]): Pick<Plan, "findExisting" | "findAllProtos"> {
  const valuesOf = (...flags: string[]): string[] =>
    withFlag(args, ...flags).flatMap(({ value = "" }) => value.split(delimiter));
  const descriptorSets = valuesOf("--descriptor_set_in");
  const paths = valuesOf("-I", "--proto_path");
  if (paths.length === 0 && descriptorSets.length === 0) paths.push(".");
  const roots = paths.map((path) => {
    // `-Iprefix=folder` mounts a folder under a prefix.
    const equals = existsSync(path) ? -1 : path.indexOf("=");
    return { prefix: path.slice(0, Math.max(equals, 0)), folder: path.slice(equals + 1) };
  });

  function isOnDisk(proto: string): boolean {
    return roots.some(({ prefix, folder }) => {
      const isUnder = prefix === "" || `${proto}/`.startsWith(`${prefix}/`);
      return isUnder && existsSync(join(folder, proto.slice(prefix.length)));
    });
  }

  let described: Set<string> | undefined;
  function exists(proto: string): boolean {
    described ??= new Set(descriptorSets.flatMap(filesIn));
    return isBuiltIn(proto) || described.has(proto) || isOnDisk(proto);
  }

  return {
    findExisting: async () => exists,
    findAllProtos: async () =>
      descriptorSets.length > 0 ? undefined : roots.flatMap(({ folder }) => protosAt(folder)),
  };
}

function filesIn(descriptorSet: string): string[] {
  const { file } = fromBinary(FileDescriptorSetSchema, readFileSync(descriptorSet));
  return file.map(({ name }) => name);
}
