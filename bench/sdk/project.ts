import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { loadSync, type ServiceDefinition } from "@grpc/proto-loader";
import { buildSync } from "esbuild";
import { HEADER } from "../../templates/routes.js";
import { cert, serverTls } from "../../test/support/certificate.js";
import { googleProtos, protoc, root } from "../../test/support/tools.js";
import { emptyProject } from "../setup.js";

const proto = "google/pubsub/v1/pubsub.proto";

/** A folder with the code of each recipe for Pub/Sub, in which client.js can run. */
export function setUpProject(plugin?: string): string {
  const { cwd, run } = emptyProject(plugin);
  run("protoc-gen-routing", "init", "pubsub");
  const compile = (out: string, options: string, ...flags: string[]): void => {
    mkdirSync(join(cwd, out));
    const ours = `--routing_out=index=true,google=true,target=js,import_extension=js,${options}:${out}`;
    run(protoc, `-I${googleProtos}`, ours, ...flags, proto, "google/pubsub/v1/schema.proto");
  };
  compile("grpc-js", "interceptor=grpc-js");
  mkdirSync(join(cwd, "cjs"));
  writeFileSync(join(cwd, "cjs/package.json"), "{}");
  compile(
    "protobuf-ts",
    "interceptor=protobuf-ts",
    "--ts_out=output_javascript,output_legacy_commonjs:cjs",
  );
  const niceGrpc = join(root, "examples/google-nice-grpc/buf.gen.yaml");
  run("buf", "generate", `--template=${niceGrpc}`, "--output=nice-grpc");
  // File by file, as tsc would.
  const entryPoints = [join(cwd, "nice-grpc/gen/**/*.ts")];
  buildSync({ entryPoints, outdir: join(cwd, "nice-grpc/gen") });
  cpSync(join(import.meta.dirname, "client.js"), join(cwd, "bench-client.js"));
  writeFileSync(join(cwd, "cert.pem"), cert);
  return cwd;
}

/** Runs client.js in a process of its own, and gives its figures. */
export async function runClient<Figures>(
  cwd: string,
  client: string,
  job: "small" | "large",
  port: number,
): Promise<Figures> {
  const env = { NODE_EXTRA_CA_CERTS: "cert.pem", METADATA_SERVER_DETECTION: "none" };
  const args = ["bench-client.js", client, job, String(port)];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd, env })).stdout);
}

/** It refuses a call without the token or the routing header, so that no client can skip work. */
export async function startServer(): Promise<{ server: grpc.Server; port: number }> {
  const large = { name: "x".repeat(4 * 1024 * 1024) };
  const definitions = loadSync(proto, { includeDirs: [googleProtos] });
  const { GetTopic: method } = definitions["google.pubsub.v1.Publisher"] as ServiceDefinition;
  assert.ok(method);
  const getTopic: grpc.handleUnaryCall<{ topic: string }, object> = (
    { metadata, request },
    respond,
  ) => {
    assert.deepEqual(metadata.get("authorization"), ["Bearer made-up"]);
    assert.deepEqual(metadata.get(HEADER), [`topic=${encodeURIComponent(request.topic)}`]);
    respond(null, request.topic.endsWith("/large") ? large : { name: request.topic });
  };
  const server = new grpc.Server();
  server.addService({ getTopic: method }, { getTopic });
  const bind = promisify(server.bindAsync.bind(server));
  return { server, port: await bind("127.0.0.1:0", serverTls()) };
}
