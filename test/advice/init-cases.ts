import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { inFolder } from "../support/compile.js";
import { example } from "../support/example-project.js";
import { init, printedCall } from "../support/init-project.js";
import { root } from "../support/tools.js";
import { errorsOfTsc } from "../support/type-check.js";
import { linkPackages, mustRun, writeFiles } from "../support/workspace.js";

// Advice of `init`. In each case:
// - `files` are in a project that has the API `notes`, and `prepare` changes that project further.
// - `api` is the argument, `folder` is where it runs, and `says` is the advice that it prints.
// - `follow` does what the advice says, and asserts that it has worked.

const generate = (dir) => mustRun(dir, ["npx", "buf", "generate"]);
const succeeds = (api) => (dir) => expect(init(dir, api).status).toBe(0);
const loadsQuietly = (dir, client = "client.js") =>
  expect(mustRun(dir, ["node", client]).stderr).toBe("");
const manual = readFileSync(join(root, "docs/google.md"), "utf8");
const addApi = (folder) => (dir) =>
  writeFiles(dir, {
    [`node_modules/google-proto-files/${folder}/a.proto`]: 'syntax = "proto3"; service A {}',
  });

const verbatim = (module) => ({
  "package.json": '{ "type": "commonjs" }',
  "tsconfig.json": JSON.stringify({
    compilerOptions: { module, target: "esnext", verbatimModuleSyntax: true, strict: true },
  }),
});
function compilesAfter(change) {
  return (dir, result) => {
    writeFiles(dir, { "main.ts": printedCall(result) });
    expect(errorsOfTsc(dir)).not.toEqual([]);
    change(dir, result);
    expect(errorsOfTsc(dir)).toEqual([]);
  };
}
const runPrinted = (dir, { stdout }) =>
  mustRun(dir, ["sh", "-c", /run: (npm pkg .*)/.exec(stdout)[1]]);

export const initCases = {
  "a package without a type": {
    files: { "package.json": "{}" },
    says: "Unless the project has CommonJS files of its own, run: npm pkg set type=module",
    follow(dir, result) {
      runPrinted(dir, result);
      loadsQuietly(dir);
    },
  },
  "what npm init and tsc --init write": {
    files: verbatim("nodenext"),
    says: 'With "verbatimModuleSyntax" in tsconfig.json, no import compiles to CommonJS.\nUnless the',
    follow: compilesAfter(runPrinted),
  },
  "verbatimModuleSyntax with module: commonjs": {
    files: verbatim("commonjs"),
    says: 'Set "verbatimModuleSyntax" to false.',
    follow: compilesAfter((dir) =>
      writeFiles(dir, {
        "tsconfig.json": verbatim("commonjs")["tsconfig.json"].replace("true", "false"),
      }),
    ),
  },
  "an ambiguous name": {
    prepare: addApi("google/other/notes/v1"),
    says: "name one:\n  google/notes/v1\n",
    follow: succeeds("google/notes/v1"),
  },
  "a misspelt name": {
    api: "ntoes",
    says: "the nearest are:\n  google/notes/v1\n",
    follow: succeeds("google/notes/v1"),
  },
  "an API without a reading RPC, which only REST serves": {
    prepare: addApi("google/ads/admob/v1"),
    api: "admob",
    // No test can follow the first piece, which leads away from this package.
    says: [
      "use Google's own SDK for it",
      "No RPC of this API is known to only read, so there is no first call to try. Start from createClients() in client.js.",
    ],
    follow(dir) {
      writeFiles(dir, {
        "main.js":
          'import { createClients } from "./client.js"; createClients({ baseUrl: "http://localhost" }).a.constructor;',
      });
      loadsQuietly(dir, "main.js");
    },
  },
  "a buf.gen.yaml of the user's": {
    files: { "buf.gen.yaml": "version: v2" },
    says: 'to add the plugin to your set-up, see "Setting up by hand" in',
    follow(dir) {
      const genYaml = example("google")["buf.gen.yaml"];
      expect(manual.split("## Setting up by hand")[1]).toContain(genYaml);
      writeFiles(dir, { "google.yaml": genYaml.replace("storage/v2", "notes/v1") });
      mustRun(dir, ["npx", "buf", "generate", "--template", "google.yaml"]);
      loadsQuietly(dir, "gen/routing.js");
    },
  },
  "a module at the root of a workspace": {
    files: { "buf.yaml": "version: v2\n", "proto/a.proto": "" },
    prepare: (dir) => mkdirSync(join(dir, "packages/app"), { recursive: true }),
    folder: "packages/app",
    says: [
      "a module of ../../buf.yaml contains node_modules",
      'Keep your protos in a folder of their own, such as proto, and write "modules: [{ path: proto }]" in that file.',
    ],
    follow(dir, { stderr }) {
      expect(readdirSync(dir)).toEqual([]);
      writeFiles(dir, { "../../buf.yaml": `version: v2\n${/write "(.*)"/.exec(stderr)[1]}` });
      succeeds("notes")(dir);
      loadsQuietly(dir);
    },
  },
  "a module of version v1 that contains node_modules": {
    files: { "buf.yaml": "version: v1\n", "proto/a.proto": "" },
    says: "If it has version v1, move it into that folder instead.",
    follow(dir) {
      renameSync(join(dir, "buf.yaml"), join(dir, "proto/buf.yaml"));
      succeeds("notes")(dir);
    },
  },
  "a referenced package that needs a type": {
    files: {
      "tsconfig.json": '{ "files": [], "references": [{ "path": "api" }] }',
      ...inFolder("api", verbatim("nodenext")),
    },
    says: "run: npm pkg set type=module --prefix api",
    follow(dir, result) {
      runPrinted(dir, result);
      expect(errorsOfTsc(join(dir, "api"))).toEqual([]);
    },
  },
  "a second API beside a client file of an earlier release": {
    files: { ...example("google"), "client.js": "export function createClients() {}" },
    says: 'For the code that makes a client, see "The client file" in',
    follow(dir, { stderr }) {
      const genYaml = example("google")["buf.gen.yaml"].replace(
        "paths:",
        `paths:\n${/^ +- .*/m.exec(stderr)[0]}`,
      );
      expect(manual.split("## The client file")[1]).toContain("`gen/routing_google`");
      writeFiles(dir, {
        "buf.gen.yaml": genYaml,
        "client.ts": `
          import { Notes } from "./gen/google/notes/v1/notes_pb.js";
          import { createGoogleTransport } from "./gen/routing_google.js";
          createGoogleTransport(Notes, { baseUrl: "http://localhost" });`,
      });
      generate(dir);
      mustRun(dir, ["node", "--import=tsx", "client.ts"]);
    },
  },
  "a missing library": {
    prepare: (dir) => rmSync(join(dir, "node_modules/google-auth-library")),
    says: "To add them, run:\n  npm install google-auth-library\n",
    // test/install runs the real command.
    follow(dir) {
      linkPackages(dir, ["google-auth-library"]);
      succeeds("notes")(dir);
    },
  },
};
