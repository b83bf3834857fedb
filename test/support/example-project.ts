import { execFile, execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { inFolder, toolPath } from "./compile.js";
import { withImports } from "./example-services.js";
import { buf, googleProtos, nodeModules, pluginPath, root } from "./tools.js";
import { emptyFolder, linkPackages, mustRun, oncePerRun, readFiles } from "./workspace.js";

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
