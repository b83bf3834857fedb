// The manual's page for Google on the libraries of grpc-js, followed in an empty folder.
import { beforeAll, expect, test } from "vitest";
import { runProgram } from "../support/example-project.js";
import { loopbackTypes, startFrontEnd } from "../support/google-front-end.js";
import { withPluginsOf } from "../support/google-recipes.js";
import { blocksUnder } from "../support/manual.js";
import { writeFiles } from "../support/workspace.js";
import { copyOfProject, type } from "./readme.js";
import { folderWithTarball } from "./sources.js";

const onPage = (heading, language) => blocksUnder(heading, language, "docs/google-grpc.md");
const [install, generateAndCall] = onPage("A first call", "sh");
const [bufGenYaml] = onPage("A first call", "yaml");
const routes = { GetTopic: "topic=projects%2Fmy-project%2Ftopics%2Fmy-topic" };

let project;
beforeAll(() => {
  // Without hoisting, a package is found only if an install line names it.
  project = folderWithTarball({ ".npmrc": "install-strategy=shallow" });
  type(project, `${install}npm install --save-dev typescript && npx tsc --init`);
});

/** The page's program, with the one change that keeps it away from real credentials. */
async function onLoopback(dir, name, program) {
  const server = await startFrontEnd(routes);
  server.introduceTo(dir);
  const changed = program.replace(/googleChannel\([^)]+/, '$&, await import("./loopback.js")');
  expect(changed).not.toBe(program);
  writeFiles(dir, { [name]: changed, ...loopbackTypes });
  return server;
}

async function callInProduction(dir, server) {
  type(dir, "npm prune --omit=dev");
  const size = Number.parseInt(type(dir, "du -sm --apparent-size node_modules").stdout, 10);
  expect(size).toBeLessThan(35);
  await runProgram(dir, "main.js", server.env);
  expect(server.accepted).toMatchObject([{ authorization: "Bearer token-1" }]);
}

test("nice-grpc and ts-proto compile, pass check, and call over TLS from under 35 MB", async () => {
  const dir = copyOfProject(project);
  writeFiles(dir, { "buf.gen.yaml": bufGenYaml });
  const server = await onLoopback(dir, "main.ts", onPage("A first call", "ts")[0]);
  writeFiles(dir, { "details.ts": onPage("The details of an error", "ts")[0] });
  type(dir, "npm install nice-grpc-error-details");
  // This process serves the call, so it cannot wait for the program in a shell.
  type(dir, `${generateAndCall.replace("npx tsx main.ts", "")}npx tsc`);
  await callInProduction(dir, server);
});

test("grpc-js calls without google-proto-files", async () => {
  const dir = copyOfProject(project);
  writeFiles(dir, { "buf.gen.yaml": withPluginsOf("grpc-js") });
  const server = await onLoopback(dir, "main.js", onPage("grpc-js", "js")[0]);
  type(dir, `npm pkg delete dependencies\n${onPage("grpc-js", "sh")[0]}npx buf generate`);
  await callInProduction(dir, server);
});

test("protobuf-ts compiles and calls", async () => {
  const dir = copyOfProject(project);
  writeFiles(dir, { "buf.gen.yaml": withPluginsOf("protobuf-ts") });
  const server = await onLoopback(dir, "main.ts", onPage("protobuf-ts", "ts")[0]);
  const commands =
    blocksUnder("protobuf-ts", "sh", "docs/clients.md")[0] + onPage("protobuf-ts", "sh");
  type(dir, `npm pkg delete dependencies\n${commands}npx buf generate; npx tsc`);
  await callInProduction(dir, server);
});
