import { dirname } from "node:path";
import { installed } from "../../recipes/project.js";
import { pluginPath } from "../../support/tools.js";
import { run, writeFiles } from "../../support/workspace.js";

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
