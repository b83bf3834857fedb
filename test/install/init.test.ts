import { cpSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { onLoopback, startFrontEnd } from "../recipes/front-end.js";
import { example, ownProtos, runProgram } from "../recipes/project.js";
import { nodeModules } from "../support/tools.js";
import { emptyFolder, mustRun, writeFiles } from "../support/workspace.js";
import { readmeBlocks, type } from "./readme.js";
import { tarball } from "./sources.js";

const [install, initPubSub, runMain] = readmeBlocks("sh")[0]
  .trim()
  .split(/(?<!\\)\n/);
const topic = "topic=projects%2Fmy-project%2Ftopics%2Fmy-topic";

function folderWithTarball(files) {
  const dir = emptyFolder(files);
  cpSync(tarball(), join(dir, basename(tarball())));
  return dir;
}

let installed;
beforeAll(() => {
  installed = folderWithTarball();
  type(installed, install);
});

/** The folder as the README's first command leaves it. */
function afterInstall(files = {}) {
  const dir = emptyFolder();
  mustRun(dir, ["cp", "-al", `${installed}/.`, "."]);
  for (const name of Object.keys(files)) rmSync(join(dir, name), { force: true });
  writeFiles(dir, files);
  return dir;
}

test("the README's three commands end in a call that the front end accepts", async () => {
  const server = await startFrontEnd({ GetTopic: topic });
  const dir = afterInstall();
  type(dir, initPubSub);
  server.introduceTo(dir);
  writeFiles(dir, { "main.js": onLoopback(readmeBlocks("js")[0]) });
  expect(runMain).toBe("node main.js");
  expect(await runProgram(dir, "main.js", server.env)).toContain("google.pubsub.v1.Topic");
  expect(server.acceptedRpcs()).toEqual(["GetTopic"]);
});

test("the README's steps for a project that has protos work", () => {
  const { "buf.yaml": _, ...protos } = ownProtos;
  const dir = folderWithTarball({ ...protos, "buf.gen.yaml": readmeBlocks("yaml")[0] });
  writeFiles(dir, { "buf.yaml": "version: v2\nmodules:\n  - path: proto\n" });
  for (const name of ["annotations", "http", "routing"]) {
    const file = `google/api/${name}.proto`;
    cpSync(join(nodeModules, "google-proto-files", file), join(dir, "proto", file));
  }
  expect(type(dir, readmeBlocks("sh")[1]).stdout).toContain("3 generated files are current.");
});

const location = "projects%2Fmy-project%2Flocations%2Fmy-location";

describe.each(["js", "ts"])("in %s", (language) => {
  test.each([
    ["pubsub", { GetTopic: topic }],
    ["kms", { GetKeyHandle: `name=${location}%2FkeyHandles%2Fmy-keyHandle` }],
    ["aiplatform", { GetDataset: `name=${location}%2Fdatasets%2Fmy-dataset` }],
    [
      "storage/v2",
      {
        GetBucket: "bucket=projects%2Fmy-project%2Fbuckets%2Fmy-bucket",
        WriteObject: "bucket=projects%2F_%2Fbuckets%2Fmy-bucket",
      },
    ],
  ])("init %s prints a call that the front end accepts", async (api, routes) => {
    const server = await startFrontEnd(routes);
    const isTypeScript = language === "ts";
    const tsc = join(nodeModules, ".bin/tsc");
    const dir = afterInstall({ "package.json": '{ "type": "module" }' });
    // These defaults are strict, and also ask for declarations and exact optional properties.
    if (isTypeScript) mustRun(dir, [tsc, "--init", "--outDir", "dist"]);
    const { stdout } = type(dir, `npx protoc-gen-routing init ${api}`);
    type(dir, "npx protoc-gen-routing check --strict");

    const programs = { main: stdout.match(/^ {2}.*/gm).join("\n") };
    if (routes.WriteObject) {
      const upload = example("google")["upload.ts"];
      programs.upload = isTypeScript ? upload : upload.replace(/^import type .*|: Async.*>/gm, "");
    }
    const out = isTypeScript ? join(dir, "dist") : dir;
    for (const [name, text] of Object.entries(programs)) {
      writeFiles(dir, { [`${name}.${language}`]: onLoopback(text) });
    }
    if (isTypeScript) {
      writeFiles(dir, {
        "loopback.d.ts":
          'export const baseUrl: string, auth: import("google-auth-library").OAuth2Client;',
      });
      mustRun(dir, [tsc]);
    }
    server.introduceTo(out);
    for (const name of Object.keys(programs)) await runProgram(out, `${name}.js`, server.env);
    expect(server.acceptedRpcs()).toEqual(Object.keys(routes));
  });
});
