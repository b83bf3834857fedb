import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { loadSync } from "@grpc/proto-loader";
import { parse } from "yaml";
import { isConnect1, libraryModules } from "./client-libraries.js";
import { inFolder, loadFile, toolPath } from "./compile.js";
import { buf, googleProtos, root } from "./tools.js";
import {
  linkPackages,
  mustRun,
  oncePerRun,
  readFiles,
  workspace,
  writeFiles,
} from "./workspace.js";

export const services = {
  Shop: { file: "shop/v1/shop", typeName: "shop.v1.Shop" },
  Bigtable: { file: "google/bigtable/v2/bigtable", typeName: "google.bigtable.v2.Bigtable" },
  Storage: { file: "google/storage/v2/storage", typeName: "google.storage.v2.Storage" },
  ByteStream: { file: "google/bytestream/bytestream", typeName: "google.bytestream.ByteStream" },
  Subscriber: { file: "google/pubsub/v1/pubsub", typeName: "google.pubsub.v1.Subscriber" },
};

const allFiles = Object.values(services).map(({ file }) => `${file}.proto`);

export const definitions = loadSync([...allFiles, "google/longrunning/operations.proto"], {
  includeDirs: [join(root, "proto"), googleProtos],
});

export function withImports(names, found = {}) {
  for (const name of names) {
    if (name in found || name.startsWith("google/protobuf/")) continue;
    const base = name.startsWith("google/") ? googleProtos : join(root, "proto");
    found[name] = readFileSync(join(base, name), "utf8");
    withImports(found[name].match(/(?<=^import ")[^"]+/gm) ?? [], found);
  }
  return found;
}

/** A client repository: a folder of `examples/`, generated for all services or those named. */
export function generateExample(name, only = Object.keys(services)) {
  return oncePerRun(`${name}-${only}-${basename(dirname(libraryModules))}`, () =>
    generateAnew(name, only),
  );
}

function generateAnew(name, only) {
  const files = only.map((service) => `${services[service].file}.proto`);
  const dir = workspace(
    {
      ...readFiles(join(root, "examples", name)),
      ...inFolder("proto", withImports(files)),
    },
    libraryModules,
  );
  const template = parse(readFileSync(join(dir, "buf.gen.yaml"), "utf8"));
  if (isConnect1 && name === "connect") {
    template.plugins[0].opt = ["target=ts", "import_extension=.js"];
    template.plugins.unshift({ ...template.plugins[0], local: "protoc-gen-connect-es" });
    const client = readFileSync(join(dir, "client.ts"), "utf8");
    writeFiles(dir, {
      "client.ts": client
        .replace("_pb.js", "_connect.js")
        .replace("baseUrl", 'httpVersion: "2", baseUrl'),
    });
  }
  if (name === "protobuf-ts") {
    // As the recipe has it for a bundler, which is much quicker to generate.
    Object.assign(template.plugins[0], { out: "gen", opt: [] });
    writeFiles(dir, {
      "client.ts": readFileSync(join(dir, "client.ts"), "utf8").replace("cjs/", ""),
    });
  }
  // The same files, without a start of each plugin for each of ten folders.
  for (const plugin of template.plugins) plugin.strategy = "all";
  const ours = template.plugins.at(-1);
  const opt = ours.opt.filter((option) => option !== "index=true");
  template.plugins.push({ ...ours, opt, out: "gen/alone" });
  const canCallGoogle = ours.opt.includes("index=true") && !(isConnect1 && name === "connect");
  if (canCallGoogle) ours.opt.push("google=true");
  const command = [buf, "generate", "proto", "--template", JSON.stringify(template)];
  mustRun(dir, command, { env: { PATH: toolPath(libraryModules) } });
  // The code of ts-proto needs protobuf-es 2.
  if (isConnect1 && name === "nice-grpc") linkPackages(join(dir, "gen"), ["@bufbuild/protobuf"]);
  return dir;
}

/** The ways to get an interceptor. `merges` and `coversAll` are what a test must allow for. */
export const forms = [
  { form: "a module's own" },
  { form: "the index's", coversAll: true },
  { form: "the index's with options", coversAll: true, merges: true },
];

export function loadIndex(dir) {
  return loadFile(join(dir, "gen/routing"));
}

export function loadInterceptor(dir, service, { coversAll, merges } = {}) {
  if (merges) {
    const onMissing = () => Promise.reject(new Error("this must be ignored"));
    return loadIndex(dir).createRoutingInterceptor({ merge: true, onMissing });
  }
  if (coversAll) return loadIndex(dir).RoutingInterceptor;
  const module = loadFile(join(dir, `gen/alone/${services[service].file}-${service}_routing`));
  return module[`${service}RoutingInterceptor`];
}
