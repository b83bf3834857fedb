import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:http2";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { withImports } from "../interceptors/services.js";
import { inFolder, toolPath } from "../support/compile.js";
import { buf, googleProtos, nodeModules, pluginPath, root } from "../support/tools.js";
import { emptyFolder, linkPackages, mustRun, oncePerRun, readFiles } from "../support/workspace.js";

export const example = (name) => readFiles(join(root, "examples", name));

const googleImports = ["annotations", "client", "routing"].map(
  (name) => `google/api/${name}.proto`,
);

/** The Shop's proto, with the README's buf.yaml and the copies of Google's protos that it needs. */
export const ownProtos = {
  ...inFolder("proto", readFiles(join(root, "proto"))),
  ...inFolder("third_party", withImports(googleImports)),
  ...example("own-protos"),
};

/** The Shop's proto with a host and two scopes, as Google's services have them. */
export const shopAt = (host) =>
  ownProtos["proto/shop/v1/shop.proto"].replace(
    "service Shop {",
    `import "google/api/client.proto";
    service Shop {
      option (google.api.default_host) = "${host}";
      option (google.api.oauth_scopes) = "scope/read," "scope/write";`,
  );

/** Copying, scanning and removing these takes most of a test's time. */
const bulk = /google-proto-files\/google\/(ads|cloud\/(?!location)\w+)$/;

/**
 * A folder as `npm install` leaves it. The protos are really in it, since tests add to them. The
 * APIs of Google Ads and below google/cloud are there only with `allApis`.
 */
export function installed(files, { allApis = false } = {}) {
  const dir = emptyFolder({ "package.json": '{ "type": "module" }', ...files });
  const packages = readdirSync(nodeModules).filter((name) => !/^\.|google-proto-files/.test(name));
  linkPackages(dir, packages);
  mkdirSync(join(dir, "node_modules/.bin"));
  const programs = { buf, "protoc-gen-es": join(nodeModules, ".bin/protoc-gen-es") };
  for (const [name, path] of Object.entries({ ...programs, "protoc-gen-routing": pluginPath })) {
    symlinkSync(path, join(dir, "node_modules/.bin", name));
  }
  // Hard links are quick to make, but need a copy on the same disk.
  const copy = oncePerRun(`google-proto-files-${allApis}`, () => {
    const folder = emptyFolder();
    const filter = (path) => allApis || !bulk.test(path);
    cpSync(googleProtos, join(folder, "google-proto-files"), { recursive: true, filter });
    return folder;
  });
  execFileSync("cp", ["-Rl", join(copy, "google-proto-files"), join(dir, "node_modules")]);
  return dir;
}

export function generated(files, settings) {
  const dir = installed(files, settings);
  mustRun(dir, [buf, "generate"], { env: { PATH: toolPath() } });
  return dir;
}

/** Leaves this process free to serve the program's calls. */
export async function runProgram(dir, file, env = {}) {
  const loader = file.endsWith(".ts")
    ? [`--import=${createRequire(import.meta.url).resolve("tsx")}`]
    : [];
  return (await promisify(execFile)(process.execPath, [...loader, file], { cwd: dir, env })).stdout;
}

/** Answers any gRPC call with `response`. `calls` has what `record` made of each. */
export async function serveAnyRpc(
  record = (headers) => headers["x-goog-request-params"],
  response = Buffer.alloc(0),
) {
  const calls = [];
  const sessions = [];
  const server = createServer().on("session", (session) => sessions.push(session));
  server.on("stream", async (stream, headers) => {
    stream.on("error", () => {});
    const chunks = [];
    await once(
      stream.on("data", (chunk) => chunks.push(chunk)),
      "end",
    );
    calls.push(record(headers, Buffer.concat(chunks)));
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
    const prefix = Buffer.alloc(5);
    prefix.writeUInt32BE(response.length, 1);
    stream.end(Buffer.concat([prefix, response]));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const session of sessions) session.destroy();
    server.close();
  });
  return { calls, address: `127.0.0.1:${server.address().port}` };
}

export async function freeAddress() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return `127.0.0.1:${port}`;
}
