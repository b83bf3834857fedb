import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { installed } from "./example-project.js";
import { pluginPath, root } from "./tools.js";
import { readFiles, run, writeFiles } from "./workspace.js";

/** What `init` wrote before 0.5. */
export const releasedBufYaml = readFileSync(join(root, "test/cli/init/released/buf.yaml"), "utf8");

export const env = { PATH: dirname(process.execPath) };
export const init = (dir, ...args) => run(dir, [pluginPath, "init", ...args], { env });
export const printedCall = ({ stdout, stderr }) => stdout.match(/^ {2}.*/gm)?.join("\n") ?? stderr;

/** A service with a host and scopes, as Google's protos declare them. */
export function googleService(name, host, scopes, rpcs) {
  return `service ${name} {
    option (google.api.default_host) = "${host}";
    ${scopes ? `option (google.api.oauth_scopes) = "${scopes}";` : ""}
    ${rpcs}
  }`;
}

export const routed = (signature) =>
  `rpc ${signature} { option (google.api.http) = { post: "/v1/{name=notes/*}" }; }`;

export const readableNotes = googleService(
  "Notes",
  "notes.googleapis.com",
  "",
  routed("GetNote(Note) returns (Note)"),
);

/** A project in which `init notes` finds an API with these services. It generates in a second. */
export function withNotesApi(services, files = {}) {
  const dir = installed(files);
  writeFiles(dir, {
    "node_modules/google-proto-files/google/notes/v1/notes.proto": `
      syntax = "proto3";
      package google.notes.v1;
      import "google/api/annotations.proto";
      import "google/api/client.proto";
      ${services}
      message Note { string name = 1; bytes data = 2; Kind kind = 3; }
      enum Kind { KIND_UNSPECIFIED = 0; }`,
  });
  return dir;
}

/** The files of a TypeScript project. */
export const configured = (type, compilerOptions, more = {}) => ({
  "package.json": JSON.stringify({ type }),
  "tsconfig.json": JSON.stringify({ compilerOptions }),
  ...more,
});

export const read = (dir, name) => readFileSync(join(dir, name), "utf8");

/** All that is in a project, apart from its packages. */
function contents(dir) {
  const names = readdirSync(dir).filter((name) => name !== "node_modules");
  return names.map((name) => {
    const stats = lstatSync(join(dir, name));
    return [
      name,
      stats.isFile() ? read(dir, name) : stats.isDirectory() && readFiles(join(dir, name)),
    ];
  });
}

/** The message of a run that must fail and write nothing. */
export function refusal(dir, ...args) {
  const before = contents(dir);
  const { status, stdout, stderr } = init(dir, ...args);
  expect([status, stdout, contents(dir)]).toEqual([2, "", before]);
  return stderr;
}
