import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { create, fromBinary } from "@bufbuild/protobuf";
import { loadSync } from "@grpc/proto-loader";
import protobufjs from "protobufjs";
import { googleApi, loadFile, otherPlugin } from "../compile.js";
import { googleProtos, nodeModules } from "../tools.js";
import { mustRun } from "../workspace.js";

// Each entry generates a library's real code. For a message, `forms` gives the objects that the
// library makes of its bytes: decoded, constructed and so on. `types` names its types in TypeScript.

const tool = (name) => join(nodeModules, ".bin", name);

/** As people write an init object: an absent `constructor` then reads as a function. */
const withoutEmpty = (message) =>
  Object.fromEntries(
    Object.entries(message).filter(([name, value]) => value !== "" || !(name in {})),
  );

const protobufEs = {
  title: "protobuf-es",
  options: "messages=protobuf-es",
  flags: [...otherPlugin("es", "gen", "target=ts"), ...Object.keys(googleApi)],
  open(dir, file) {
    const module = loadFile(join(dir, `gen/${file}_pb.ts`));
    return (name, bytes) => {
      const decoded = fromBinary(module[`${name}Schema`], bytes);
      const { $typeName: _, ...init } = decoded;
      return { decoded, init, constructed: create(module[`${name}Schema`], init) };
    };
  },
  types: (file, name) => [
    `import("./gen/${file}_pb.js").${name}`,
    `import("@bufbuild/protobuf").MessageInitShape<typeof import("./gen/${file}_pb.js").${name}Schema>`,
  ],
};

function tsProto(theirs, ours, lacks = []) {
  return {
    title: `ts-proto ${theirs}`,
    options: ["messages=ts-proto", ...(ours ? [`messages=ts-proto${ours}`] : [])],
    flags: otherPlugin("ts_proto", "gen", `esModuleInterop=true,outputServices=none,${theirs}`),
    lacks: ["presence", ...lacks],
    lacksWithNoOption: ["unset zeros"],
    open(dir, file) {
      const module = loadFile(join(dir, `gen/${file}.ts`));
      return (name, bytes) => {
        const decoded = module[name].decode(bytes);
        const forms = { decoded, constructed: module[name].create(withoutEmpty(decoded)) };
        // In the other syntaxes, its encoder drops a field that is set to its default.
        if (file === "proto3") forms.encoded = module[name].encode(decoded).finish();
        return forms;
      };
    },
    types: (file, name) => [
      `import("./gen/${file}.js").${name}`,
      `import("./gen/${file}.js").DeepPartial<import("./gen/${file}.js").${name}>`,
    ],
  };
}

function protobufTs(theirs, lacks = []) {
  return {
    title: `protobuf-ts ${theirs}`,
    options: "messages=protobuf-ts",
    flags: otherPlugin("ts", "gen", `force_disable_services,${theirs}`),
    lacks: ["edition2023", "edition2024", "groups", ...lacks],
    open(dir, file) {
      const module = loadFile(join(dir, `gen/${file}.ts`));
      return (name, bytes) => {
        const decoded = module[name].fromBinary(bytes, { readUnknownField: false });
        return { decoded, constructed: module[name].create(withoutEmpty(decoded)) };
      };
    },
    types: (file, name) => [`import("./gen/${file}.js").${name}`],
  };
}

function protobufjsForms(type, bytes) {
  const decoded = type.decode(bytes);
  const plain = type.toObject(decoded, { longs: String, enums: String });
  const encoded = type.encode(decoded).finish();
  return { decoded, plain, encoded, constructed: type.create({ ...decoded }) };
}

const pbjs = {
  title: "protobufjs static code",
  options: "messages=protobufjs",
  prepare(dir, protos) {
    const flags = ["-t", "static-module", "-w", "commonjs", "-p", "proto", "-p", googleProtos];
    mustRun(dir, [tool("pbjs"), ...flags, "-o", "gen/all.js", ...protos]);
    mustRun(dir, [tool("pbts"), "-o", "gen/all.d.ts", "gen/all.js"]);
    copyFileSync(join(dir, "gen/all.js"), join(dir, "gen/all.cjs"));
  },
  open(dir, file) {
    const root = loadFile(join(dir, "gen/all.cjs"));
    return (name, bytes) => protobufjsForms(root[file][name], bytes);
  },
  types: (file, name) => [name, `I${name}`].map((n) => `import("./gen/all.js").${file}.${n}`),
};

const reflection = {
  title: "protobufjs reflection, keepCase",
  options: ["messages=protobufjs", "messages=protobufjs,keep_case=true"],
  open(dir, file) {
    const root = new protobufjs.Root();
    root.resolvePath = (_, name) =>
      join(name === `${file}.proto` ? `${dir}/proto` : googleProtos, name);
    root.loadSync(`${file}.proto`, { keepCase: true }).resolveAll();
    return (name, bytes) => protobufjsForms(root.lookupType(`${file}.${name}`), bytes);
  },
};

function protoLoader(settings, flags, lacks = []) {
  return {
    title: `proto-loader ${flags.join(" ")}`,
    options: `messages=protobufjs,keep_case=${settings.keepCase ?? false}`,
    lacks: ["edition2024", ...lacks],
    prepare(dir, protos) {
      const output = ["--grpcLib=@grpc/grpc-js", "-O", "gen", "-I", "proto", googleProtos, "--"];
      mustRun(dir, [tool("proto-loader-gen-types"), ...flags, ...output, ...protos]);
    },
    open(dir, file) {
      const includeDirs = [join(dir, "proto"), googleProtos];
      const service = loadSync(`${file}.proto`, { ...settings, includeDirs })[`${file}.Test`];
      return (name, bytes) => {
        const method = Object.values(service).find(
          ({ requestType }) => requestType.type.name === name,
        );
        return { decoded: method.requestDeserialize(Buffer.from(bytes)) };
      };
    },
    types: (file, name) =>
      [name, `${name}__Output`].map((type) => `import("./gen/${file}/${name}.js").${type}`),
  };
}

const binary = {
  title: "binary",
  options: "messages=binary",
  needsOptions: true,
  open: () => (_, bytes) => ({ bytes, serializable: { serializeBinary: () => bytes } }),
};

const bytes = {
  title: "bytes",
  options: "messages=protobufjs",
  open: () => (_, bytes) => ({ bytes, buffer: Buffer.from(bytes) }),
  types: () => ["Uint8Array"],
};

export const libraries = [
  protobufEs,
  binary,
  bytes,
  tsProto("forceLong=number", ",oneof=properties,keep_case=false", ["exact 64 bits"]),
  protobufTs("long_type_bigint"),
  reflection,
  protoLoader({}, []),
];

/** The same libraries with their other options and generators. */
export const variants = [
  tsProto("oneof=unions,forceLong=long,stringEnums=true", ",oneof=unions"),
  tsProto("oneof=unions-value,forceLong=bigint,useNullAsOptional=true", ",oneof=unions-value"),
  tsProto("oneof=unions,forceLong=string,snakeToCamel=false", ",oneof=unions,keep_case=true"),
  // The types that it writes for unions ignore this option.
  { ...tsProto("useJsonName=true,oneof=unions,forceLong=bigint", ""), types: undefined },
  tsProto("useJsonName=true,forceLong=bigint", ""),
  protobufTs("long_type_string"),
  protobufTs("use_proto_field_name"),
  protobufTs("long_type_number", ["exact 64 bits"]),
  pbjs,
  protoLoader(
    { keepCase: true, longs: String, enums: String, defaults: true, oneofs: true },
    ["--keepCase", "--longs=String", "--enums=String", "--defaults", "--oneofs"],
    ["presence", "unset zeros"],
  ),
];
