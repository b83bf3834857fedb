import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { loadSync, type ServiceDefinition } from "@grpc/proto-loader";
import { buildSync } from "esbuild";
import manifest from "../../package.json" with { type: "json" };
import { filesUnder } from "../../src/cli/files-under.js";
import { HEADER } from "../../templates/routes.js";
import { cert, key } from "../../test/support/certificate.js";
import { benchScratch, googleProtos, pluginFlag, protoc, root } from "../../test/support/tools.js";
import { median, printTable } from "../measure.js";
import { emptyProject } from "../setup.js";

type Package = keyof typeof manifest.devDependencies;

const proto = "google/pubsub/v1/pubsub.proto";
const connect: Package[] = [
  "@bufbuild/protobuf",
  "@connectrpc/connect",
  "@connectrpc/connect-node",
];

/** By the names in client.js, each with what it needs in production. */
const contenders: Record<string, { title: string; packages: Package[] }> = {
  sdk: { title: "`@google-cloud/pubsub`", packages: ["@google-cloud/pubsub"] },
  init: { title: "`init`'s client", packages: [...connect, "google-auth-library"] },
  connect: { title: "Connect with no interceptor", packages: connect },
  niceGrpc: {
    title: "The nice-grpc recipe",
    packages: [
      "@bufbuild/protobuf",
      "@grpc/grpc-js",
      "google-auth-library",
      "nice-grpc",
      "nice-grpc-common",
    ],
  },
  grpcJs: {
    title: "The grpc-js recipe",
    packages: ["@grpc/grpc-js", "@grpc/proto-loader", "google-auth-library"],
  },
};

/** Compares whole clients. Each runs in a process of its own, and the server runs in this one. */
export async function benchSdk(): Promise<void> {
  const cwd = setUpProject();
  const { server, port } = await startServer(join(cwd, "cert.pem"));
  const env = { NODE_EXTRA_CA_CERTS: "cert.pem", METADATA_SERVER_DETECTION: "none" };
  const names = Object.keys(contenders);
  const samples: { name: string; untilFirst: number; perCall: number }[] = [];
  for (let round = 0; round < 7; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) {
      const args = ["bench-client.js", name, String(port)];
      const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, env });
      samples.push({ name, ...JSON.parse(stdout) });
    }
  }
  server.forceShutdown();

  const rows = Object.entries(contenders).map(([name, { title, packages }]) => {
    const own = samples.filter((sample) => sample.name === name);
    return {
      Client: title,
      "Until the first response, ms": median(own.map(({ untilFirst }) => untilFirst)) / 1000,
      "For each call, µs": median(own.map(({ perCall }) => perCall)),
      "Installed for production, MB": installedBytes(packages) / 1e6,
    };
  });
  printTable("Whole clients, in processor time", rows);
}

function setUpProject(): string {
  const { cwd, run } = emptyProject();
  run("protoc-gen-routing", "init", "pubsub");
  mkdirSync(join(cwd, "grpc-js"));
  const options =
    "index=true,interceptor=grpc-js,google=true,messages=protobufjs,target=js,import_extension=js";
  run(protoc, `-I${googleProtos}`, pluginFlag, `--routing_out=${options}:grpc-js`, proto);
  const niceGrpc = join(root, "examples/google-nice-grpc/buf.gen.yaml");
  run("buf", "generate", `--template=${niceGrpc}`, "--output=nice-grpc");
  // File by file, as tsc would.
  const entryPoints = [join(cwd, "nice-grpc/gen/**/*.ts")];
  buildSync({ entryPoints, outdir: join(cwd, "nice-grpc/gen") });
  cpSync(join(import.meta.dirname, "client.js"), join(cwd, "bench-client.js"));
  return cwd;
}

/** It refuses a call without the token or the routing header, so that no client can skip work. */
async function startServer(
  certificateFile: string,
): Promise<{ server: grpc.Server; port: number }> {
  writeFileSync(certificateFile, cert);
  const definitions = loadSync(proto, { includeDirs: [googleProtos] });
  const { GetTopic: method } = definitions["google.pubsub.v1.Publisher"] as ServiceDefinition;
  assert.ok(method);
  const getTopic: grpc.handleUnaryCall<{ topic: string }, object> = (
    { metadata, request },
    respond,
  ) => {
    assert.deepEqual(metadata.get("authorization"), ["Bearer made-up"]);
    assert.deepEqual(metadata.get(HEADER), [`topic=${encodeURIComponent(request.topic)}`]);
    respond(null, { name: request.topic });
  };
  const server = new grpc.Server();
  server.addService({ getTopic: method }, { getTopic });
  const keys = [{ private_key: Buffer.from(key), cert_chain: Buffer.from(cert) }];
  const bind = promisify(server.bindAsync.bind(server));
  return { server, port: await bind("127.0.0.1:0", grpc.ServerCredentials.createSsl(null, keys)) };
}

/** The size of the files that npm installs for these packages, in the versions that we pin. */
function installedBytes(packages: Package[]): number {
  const cwd = mkdtempSync(join(benchScratch, "install-"));
  const dependencies = Object.fromEntries(
    packages.map((name) => [name, manifest.devDependencies[name]]),
  );
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ dependencies }));
  execFileSync("npm", ["install", "--prefer-offline", "--ignore-scripts"], { cwd, stdio: "pipe" });
  return filesUnder(join(cwd, "node_modules"), []).reduce(
    (sum, path) => sum + statSync(path).size,
    0,
  );
}
