import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { example, runProgram } from "../support/example-project.js";
import { loopbackTypes, onLoopback, startFrontEnd } from "../support/google-front-end.js";
import { blocksUnder } from "../support/manual.js";
import { nodeModules } from "../support/tools.js";
import { mustRun, writeFiles } from "../support/workspace.js";
import { copyOfProject, type } from "./readme.js";
import { folderWithTarball } from "./sources.js";

const commands = blocksUnder("Call a Google API", "sh")[0].trim().split("\n");
const install = commands.slice(0, -2).join("\n");
const [initPubSub, runMain] = commands.slice(-2);
const topic = "topic=projects%2Fmy-project%2Ftopics%2Fmy-topic";

let installed;
beforeAll(() => {
  installed = folderWithTarball();
  type(installed, install);
});

test("the README's commands for init end in a call that the front end accepts, also in production", async () => {
  const server = await startFrontEnd({ GetTopic: topic });
  const dir = copyOfProject(installed);
  const printed = type(dir, initPubSub)
    .stdout.match(/^ {2}.*/gm)
    .join("\n");
  server.introduceTo(dir);
  writeFiles(dir, { "main.js": onLoopback(printed) });
  expect(runMain).toBe("node main.js");
  type(dir, "npm ci --omit=dev");
  const megabytes = Number.parseInt(type(dir, "du -sm --apparent-size node_modules").stdout, 10);
  expect(megabytes).toBeLessThan(20);
  expect(await runProgram(dir, "main.js", server.env)).toContain("google.pubsub.v1.Topic");
  expect(server.acceptedRpcs()).toEqual(["GetTopic"]);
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
        GetBucket: "bucket=projects%2F_%2Fbuckets%2Fmy-bucket",
        WriteObject: "bucket=projects%2F_%2Fbuckets%2Fmy-bucket",
      },
    ],
  ])("init %s prints a call that the front end accepts", async (api, routes) => {
    const server = await startFrontEnd(routes);
    const isTypeScript = language === "ts";
    const tsc = join(nodeModules, ".bin/tsc");
    const dir = copyOfProject(installed);
    writeFiles(dir, { "package.json": '{ "type": "module" }' });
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
      writeFiles(dir, loopbackTypes);
      mustRun(dir, [tsc]);
    }
    server.introduceTo(out);
    for (const name of Object.keys(programs)) await runProgram(out, `${name}.js`, server.env);
    expect(server.acceptedRpcs()).toEqual(Object.keys(routes));
  });
});
