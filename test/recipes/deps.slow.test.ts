// Google's protos as a dependency from a registry. It is in buf's cache, and its host is a closed port.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inFolder, loadFile, toolPath } from "../support/compile.js";
import { example, ownProtos } from "../support/example-project.js";
import { withImports } from "../support/example-services.js";
import { freeAddress } from "../support/loopback.js";
import { blocksUnder } from "../support/manual.js";
import { buf, pluginPath } from "../support/tools.js";
import { emptyFolder, mustRun, run, workspace, writeFiles } from "../support/workspace.js";

const shake = (text) => createHash("shake256", { outputLength: 64 }).update(text).digest("hex");

/** Puts a commit of a module into the cache, and gives the buf.lock that `buf dep update` would write. */
function cacheModule(cache, name, commit, files) {
  const folder = `v3/modules/b5/${name}/${commit}`;
  writeFiles(join(cache, folder), {
    ...inFolder("files", files),
    "module.yaml": "version: v1\nfiles_dir: files\n",
  });
  const manifest = Object.keys(files)
    .sort()
    .map((path) => `shake256:${shake(files[path])}  ${path}\n`);
  const digest = `b5:${shake(`shake256:${shake(manifest.join(""))}`)}`;
  return JSON.stringify({ version: "v2", deps: [{ name, commit, digest }] });
}

test("the manual's buf.yaml generates and checks, and plain check runs no remote plugin", async () => {
  const registry = await freeAddress();
  const name = `${registry}/googleapis/googleapis`;
  const [deps] = blocksUnder("With `deps` and remote plugins", "yaml", "docs/own-protos.md");
  const template = example("connect")["buf.gen.yaml"];
  const dir = workspace({
    "buf.yaml":
      ownProtos["buf.yaml"].replace("  - path: third_party\n", "") +
      deps.replace("buf.build", registry),
    "buf.gen.yaml": template,
    "proto/shop/v1/shop.proto": `${ownProtos["proto/shop/v1/shop.proto"]}
      import "google/longrunning/operations.proto";`,
  });
  const env = { PATH: toolPath(), BUF_CACHE_DIR: emptyFolder() };
  const lock = (commit, ...protos) =>
    writeFiles(dir, {
      "buf.lock": cacheModule(env.BUF_CACHE_DIR, name, commit, withImports(protos)),
    });
  const check = (...args) => run(dir, [pluginPath, "check", "--strict", ...args], { env });

  lock("1".repeat(32), "google/longrunning/operations.proto");
  expect(check()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("imported file does not exist"),
  });

  lock("2".repeat(32), "google/longrunning/operations.proto", "google/api/routing.proto");
  mustRun(dir, [buf, "generate"], { env });
  const { Routing } = loadFile(join(dir, "gen/routing.ts"));
  expect([
    Routing["/shop.v1.Shop/GetBook"]({ name: "shelves/7/books/1" }),
    Routing["/google.longrunning.Operations/GetOperation"]({ name: "operations/1" }),
  ]).toEqual(["shelf=shelves%2F7", "name=operations%2F1"]);
  for (const args of [[], ["--path=proto/shop"]]) expect(check("--all", ...args).status).toBe(0);

  writeFiles(dir, {
    "buf.gen.yaml": template
      .replace("local: protoc-gen-es", `remote: ${registry}/bufbuild/es:v2.13.0`)
      .replace("    strategy: all\n", ""),
  });
  expect(check()).toMatchObject({ status: 0, stderr: "" });
  expect(check("--all")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("unavailable"),
  });
});
