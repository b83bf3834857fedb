import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadFileDescriptorSetFromBuffer } from "@grpc/proto-loader";
import { describe } from "vitest";
import { googleApi, loadFile, otherPlugin } from "../support/compile.js";
import { testLibrary } from "../support/message-libraries/test-library.js";
import { modulesOf } from "../support/other-versions.js";
import { root } from "../support/tools.js";

// The rows of docs/messages.md that `npm test` leaves out. Each runs with the options that the row
// gives, on messages that the library has made.

const manual = readFileSync(join(root, "docs/messages.md"), "utf8").split("\n");

function optionsIn(row) {
  const [, , cell] = manual.find((line) => line.startsWith(`| ${row}`)).split("|");
  return /`(.*?)`/.exec(cell)?.[1] ?? "";
}

const editions = ["edition2023", "edition2024"];

/** For a generator that one of the packages here has, with its run-time library. */
const fromPackage = (name, plugin, options) => ({
  flags: [
    ...otherPlugin(plugin, "gen", options, modulesOf(name)),
    ...Object.keys(googleApi),
    "google/protobuf/descriptor.proto",
    "google/protobuf/wrappers.proto",
  ],
  prepare(dir) {
    rmSync(join(dir, "node_modules"));
    symlinkSync(modulesOf(name), join(dir, "node_modules"));
  },
});

const rows = [
  {
    row: "protoc-gen-es 1",
    ...fromPackage("oldest", "es", "target=ts"),
    lacks: editions,
    open(dir, file) {
      const module = loadFile(join(dir, `gen/${file}_pb.ts`));
      return (name, bytes) => {
        const decoded = module[name].fromBinary(bytes);
        return { decoded, constructed: new module[name](decoded) };
      };
    },
  },
  {
    row: "protobuf-ts, `use_proto_field_name`",
    flags: otherPlugin("ts", "gen", "force_disable_services,use_proto_field_name"),
    lacks: [...editions, "groups", "required zeros"],
    open(dir, file) {
      const module = loadFile(join(dir, `gen/${file}.ts`));
      return (name, bytes) => ({ encoded: module[name].toBinary(module[name].fromBinary(bytes)) });
    },
  },
  {
    row: "proto-loader, from a descriptor set",
    lacks: ["edition2024", "groups"],
    open(dir, file) {
      const service = loadFileDescriptorSetFromBuffer(readFileSync(join(dir, "set.binpb")));
      const methods = Object.values(service[`${file}.Test`]);
      return (name, bytes) => {
        const method = methods.find(({ requestType }) => requestType.type.name === name);
        return { decoded: method.requestDeserialize(Buffer.from(bytes)) };
      };
    },
  },
  {
    row: "`protoc-gen-pbjs`",
    flags: otherPlugin("pbjs", "gen", "wrap=commonjs,file=all.cjs"),
    open(dir, file) {
      const types = loadFile(join(dir, "gen/all.cjs"))[file];
      return (name, bytes) => ({ encoded: types[name].encode(types[name].decode(bytes)).finish() });
    },
  },
  {
    row: "thesayyn's `protoc-gen-ts`",
    ...fromPackage("others", "ts", "no_namespace,no_grpc"),
    lacks: [...editions, "proto2", "exact 64 bits"],
    open(dir, file) {
      // It writes code that does not compile for a field called `constructor`.
      const path = join(dir, `gen/${file}.ts`);
      writeFileSync(
        path,
        readFileSync(path, "utf8").replace(/(?<=[gs]et |\.)constructor\b/g, "$&_"),
      );
      const module = loadFile(path);
      return (name, bytes) => ({ decoded: module[name].deserializeBinary(bytes) });
    },
  },
];

describe.each(rows)("$row", (entry) => testLibrary({ ...entry, options: optionsIn(entry.row) }));
