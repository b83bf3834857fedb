import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { example, installed, runProgram } from "../../support/example-project.js";
import { onLoopback, startFrontEnd } from "../../support/google-front-end.js";
import {
  env,
  googleService,
  init,
  printedCall,
  read,
  readableNotes,
  refusal,
  withNotesApi,
} from "../../support/init-project.js";
import { pluginPath } from "../../support/tools.js";
import { mustRun, run, writeFiles } from "../../support/workspace.js";

// test/install/init.test.ts goes the whole way, from the tarball and the README.

/** Puts a module in the place of a package. */
function replacePackage(dir, name, code) {
  rmSync(join(dir, "node_modules", name.split("/")[0]), { recursive: true });
  const manifest = '{ "type": "module", "main": "index.js" }';
  writeFiles(join(dir, "node_modules", name), { "package.json": manifest, "index.js": code });
}

test("for Storage in TypeScript, it writes the files that the manual shows", () => {
  const dir = installed({ "tsconfig.json": "{}" });
  expect(init(dir, "storage/v2").status).toBe(0);
  const recipe = example("google");
  expect(["buf.gen.yaml", "client.ts"].map((name) => read(dir, name))).toEqual([
    recipe["buf.gen.yaml"].replaceAll("target=js+dts", "target=ts"),
    recipe["client.ts"],
  ]);
});

test("in a CommonJS package, the call that it prints works, also for a mixin as the API", async () => {
  const server = await startFrontEnd({ GetOperation: "name=operations%2Fmy-operation" });
  const dir = installed({ "package.json": '{ "type": "commonjs" }' });
  const program = printedCall(init(dir, "longrunning"));
  server.introduceTo(join(dir, "module"));
  writeFiles(dir, {
    "module/package.json": '{ "type": "module" }',
    "main.js": `(async () => { ${onLoopback(program).replace("./loopback", "./module/loopback")} })();`,
  });
  await runProgram(dir, "main.js", server.env);
  expect(server.acceptedRpcs()).toEqual(["GetOperation"]);
  expect(run(dir, [pluginPath, "check", "--strict"], { env }).status).toBe(0);
});

test("by default each service has its own host, and GoogleAuth is made only if it is needed", async () => {
  const dir = installed(
    {
      "main.js": `
      import { createClients } from "./client.js";
      const pick = ({ streamsService, warehouse, operations }) => [streamsService, warehouse, operations].join();
      console.log(pick(createClients()));
      console.log(pick(createClients({ baseUrl: "https://mine", auth: {} })));`,
    },
    { allApis: true },
  );
  expect(init(dir, "visionai").status).toBe(0);
  // Nothing here may look for credentials, or connect.
  const googleAuth =
    "export class GoogleAuth { constructor({ scopes }) { console.log(String(scopes)); } }";
  replacePackage(dir, "google-auth-library", googleAuth);
  replacePackage(
    dir,
    "@connectrpc/connect",
    "export const createClient = (_, transport) => transport.unary(); export let Code, ConnectError;",
  );
  writeFiles(dir, {
    "node_modules/@connectrpc/connect-node/package.json":
      '{ "type": "module", "main": "index.js" }',
    "node_modules/@connectrpc/connect-node/index.js":
      "export const createGrpcTransport = ({ baseUrl }) => ({ unary: () => baseUrl }); export let Http2SessionManager;",
  });
  expect((await runProgram(dir, "main.js")).trim().split("\n")).toEqual([
    // One for each of the two hosts.
    "https://www.googleapis.com/auth/cloud-platform",
    "https://www.googleapis.com/auth/cloud-platform",
    "https://visionai.googleapis.com,https://warehouse-visionai.googleapis.com,https://visionai.googleapis.com",
    "https://mine,https://mine,https://mine",
  ]);
});

test("an API whose protos name no host asks for baseUrl", async () => {
  const main = 'import { createClients } from "./client.js"; createClients({ auth: {} });';
  const dir = installed({ "main.js": main });
  expect(printedCall(init(dir, "bytestream"))).toContain("createClients({ baseUrl: ");
  await expect(runProgram(dir, "main.js")).rejects.toThrow("Pass baseUrl");
});

test("a file that it would write is named, with the page to read", () => {
  const dir = installed({});
  for (const name of ["buf.gen.yaml", "client.js", "gen/routing.js"]) {
    writeFiles(dir, { [name]: "mine" });
    const message = refusal(dir, "longrunning");
    expect(message).toContain(`${name} exists`);
    expect(message).toContain(
      '"Setting up by hand" in node_modules/protoc-gen-routing/docs/google.md',
    );
    rmSync(join(dir, name));
  }
});

test.each([
  ["buf.yaml", "version: v2\nmodules:\n  - path: proto\n"],
  ["buf.work.yaml", "version: v1\ndirectories: [proto]\n"],
])("beside a %s of the user's, it works and leaves that alone", (name, text) => {
  const dir = withNotesApi(readableNotes, { [name]: text, "proto/a.proto": 'syntax = "proto3";' });
  expect([init(dir, "notes").status, read(dir, name)]).toEqual([0, text]);
  mustRun(dir, [pluginPath, "check", "--all", "--strict"], { env });
});

test("when the API changes, generating removes the old code, unless gen/ was there before", () => {
  const filesAfterChange = (files) => {
    const dir = withNotesApi(readableNotes, files);
    expect(init(dir, "notes").status).toBe(0);
    writeFiles(dir, {
      "buf.gen.yaml": read(dir, "buf.gen.yaml").replace("notes/v1", "bytestream"),
    });
    mustRun(dir, ["npx", "buf", "generate"]);
    return ["gen/google/notes", "gen/mine.txt"].filter((name) => existsSync(join(dir, name)));
  };
  expect(filesAfterChange({})).toEqual([]);
  expect(filesAfterChange({ "gen/mine.txt": "" })).toEqual(["gen/google/notes", "gen/mine.txt"]);
});

test("if one file cannot be written, those before it are taken back", () => {
  const dir = installed({});
  symlinkSync("nowhere/client.js", join(dir, "client.js"));
  expect(refusal(dir, "longrunning")).toContain("cannot write client.js");
});

test.each(["ads/admanager", "ads/admob", "cloud/compute", "cloud/gkeconnect/gateway", "cloud/sql"])(
  "before it generates %s, it warns that the API has no gRPC endpoint, and says what it is doing",
  (api) => {
    // buf refuses this proto, and that ends the run.
    const dir = installed({});
    writeFiles(dir, {
      [`node_modules/google-proto-files/google/${api}/v1/a.proto`]: "service A {} }",
    });
    expect(refusal(dir, api)).toMatch(
      new RegExp(
        `^warning: google/${api}/v1 is reported to be served only by REST.*\\nGenerating the code for google/${api}/v1\\..*\\n.*a.proto:1`,
      ),
    );
  },
);

test("for Cloud SQL, the warning excepts the service that Google's connector calls by gRPC", () => {
  const dir = installed({});
  writeFiles(dir, {
    "node_modules/google-proto-files/google/cloud/sql/v1beta4/a.proto": "service A {} }",
  });
  expect(refusal(dir, "sql/v1beta4")).toMatch(
    /^warning: google\/cloud\/sql\/v1beta4, except for SqlDataService, is reported to be served only by REST/,
  );
});

test("for a second API, it writes nothing, and the lines that it prints work", async () => {
  const server = await startFrontEnd({ GetNote: "name=notes%2F1", GetOperation: "name=o" });
  const dir = withNotesApi(readableNotes);
  expect(init(dir, "longrunning").status).toBe(0);
  const [steps, line, , code] = refusal(dir, "notes").split(/\n\n(?! {2}const)/);
  expect(steps).toMatch(
    /buf.gen.yaml exists.*\nTo add google\/notes\/v1, put this line under "paths" in buf.gen.yaml, and run "npx buf generate":$/,
  );

  server.introduceTo(dir);
  writeFiles(dir, {
    "buf.gen.yaml": read(dir, "buf.gen.yaml").replace("paths:", `paths:\n${line}`),
    "main.js": `
      import { createClients } from "./client.js";
      import * as loopback from "./loopback.js";
      ${code.replace("(Notes))", "(Notes, loopback))")}
      await notes.getNote({ name: "notes/1" });
      await createClients(loopback).operations.getOperation({ name: "o" });`,
  });
  mustRun(dir, ["npx", "buf", "generate"]);
  await runProgram(dir, "main.js", server.env);
  expect(server.acceptedRpcs()).toEqual(["GetNote", "GetOperation"]);

  // An earlier release's client file has no such function.
  writeFiles(dir, { "client.js": "export function createClients() {}" });
  expect(refusal(dir, "notes")).toMatch(
    /\nbuf.gen.yaml already has google\/notes\/v1.\n.*see "The client file" in/,
  );
});

test("a second API polls its operations on its own host, and is told of regional endpoints", async () => {
  const second = await startFrontEnd({ GetOperation: "name=o" });
  const start = "rpc Start(Note) returns (google.longrunning.Operation);";
  const dir = withNotesApi(
    `import "google/longrunning/operations.proto"; ${googleService("Notes", second.address, "", start)}`,
  );
  expect(init(dir, "longrunning").status).toBe(0);
  const [, line, , code] = refusal(dir, "notes").split(/\n\n(?! {2}const)/);
  expect(code).toMatch(/regional .* baseUrl/);
  second.introduceTo(dir);
  writeFiles(dir, {
    "buf.gen.yaml": read(dir, "buf.gen.yaml").replace("paths:", `paths:\n${line}`),
    "main.js": `
      import { auth } from "./loopback.js";
      ${code.replaceAll("(Notes))", "(Notes, { auth }))")}
      await notesOperations.getOperation({ name: "o" });`,
  });
  mustRun(dir, ["npx", "buf", "generate"]);
  await runProgram(dir, "main.js", second.env);
  expect(second.acceptedRpcs()).toEqual(["GetOperation"]);
});
