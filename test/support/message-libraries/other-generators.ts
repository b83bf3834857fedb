import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadFileDescriptorSetFromBuffer } from "@grpc/proto-loader";
import { googleApi, loadFile, otherPlugin } from "../compile.js";
import { modulesOf } from "../other-versions.js";
import { generateGoogleProtobuf, jsProtoc } from "./google-protobuf.js";

// The libraries and generators that `npm test` leaves out, on messages that they have made.

const editions = ["edition2023", "edition2024"];

/** For a generator that one of the packages here has, with its run-time library. */
const fromPackage = (name, plugin, options) => ({
  flags: [
    ...otherPlugin(plugin, "gen", options, modulesOf(name)),
    ...Object.keys(googleApi),
    "google/protobuf/descriptor.proto",
    "google/protobuf/wrappers.proto",
  ],
  prepare: (dir) => useModulesOf(name, dir),
});

function useModulesOf(name, dir) {
  rmSync(join(dir, "node_modules"));
  symlinkSync(modulesOf(name), join(dir, "node_modules"));
}

const generators = [
  {
    title: "protoc-gen-es 1",
    options: "messages=protobuf-es",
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
    title: "proto-loader, from a descriptor set",
    options: ["messages=protobufjs", "messages=protobufjs,keep_case=true"],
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
    title: "protoc-gen-pbjs",
    options: "messages=protobufjs",
    flags: otherPlugin("pbjs", "gen", "wrap=commonjs,file=all.cjs"),
    open(dir, file) {
      const types = loadFile(join(dir, "gen/all.cjs"))[file];
      return (name, bytes) => ({ decoded: types[name].decode(bytes) });
    },
  },
  ...["", ",json_names"].map((option) => ({
    title: `thesayyn's protoc-gen-ts${option}`,
    options: "messages=binary",
    ...fromPackage("others", "ts", `no_namespace,no_grpc${option}`),
    lacks: [...editions, "proto2", "exact 64 bits", "a field constructor", "short names"],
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
  })),
  ...[3, 4].map((major) => ({
    title: `google-protobuf ${major}`,
    options: "messages=binary",
    lacks: [...editions, "exact 64 bits"],
    prepare(dir, protos) {
      if (major === 3) useModulesOf("others", dir);
      generateGoogleProtobuf(dir, ["-Iproto", ...protos, ...Object.keys(googleApi)]);
    },
    open(dir, file) {
      const module = loadFile(join(dir, `gen/${file}_pb.js`));
      return (name, bytes) => ({ decoded: module[name].deserializeBinary(bytes) });
    },
  })),
];

export const otherGenerators = generators.filter(
  ({ title }) => jsProtoc || !title.startsWith("google-protobuf"),
);
