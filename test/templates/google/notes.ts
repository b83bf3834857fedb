// The client that `init` writes for a small API, and servers for it. LIBRARIES can name a newer Connect.
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { expect, onTestFinished } from "vitest";
import { cert, serverTls } from "../../support/certificate.js";
import { libraryModules } from "../../support/client-libraries.js";
import { inFolder, loadFile } from "../../support/compile.js";
import { example } from "../../support/example-project.js";
import { googleService, init, routed, withNotesApi } from "../../support/init-project.js";
import { emptyFolder, linkPackages, oncePerRun, readFiles } from "../../support/workspace.js";

const get = routed("Get(Note) returns (Note)");
const api = [
  googleService(
    "Notes",
    "notes.googleapis.com",
    "scope/read,scope/write",
    get +
      routed("List(Note) returns (stream Note)") +
      routed("Upload(stream Note) returns (Note)") +
      routed("Pull(stream Note) returns (stream Note)"),
  ),
  googleService("Sketches", "notes.googleapis.com", "scope/write,scope/read", get),
  googleService("Reports", "notes.googleapis.com", "scope/reports", get),
  googleService("Unscoped", "other.googleapis.com", "", get),
];

// The real one would look for credentials. This one sends its scopes as the token.
const googleAuthStandIn = `let made = 0;
exports.GoogleAuth = class {
  constructor({ scopes }) {
    const headers = { authorization: String(scopes), "token-number": String(++made) };
    this.getRequestHeaders = async () => headers;
  }
};`;

const project = oncePerRun("notes", () => {
  const dir = withNotesApi(api.join("\n"));
  expect(init(dir, "notes").status).toBe(0);
  return dir;
});

/** Its `all.js` exports the client file and the API's services. */
export const notesFolder = oncePerRun(`notes-${basename(dirname(libraryModules))}`, () => {
  const dir = emptyFolder({
    ...inFolder("gen", readFiles(join(project, "gen"))),
    "details.ts": example("google")["details.ts"],
    "all.js": `export * from "${join(project, "client.js")}";
      export * from "${join(project, "gen/google/notes/v1/notes_pb.js")}";`,
    "node_modules/google-auth-library/index.js": googleAuthStandIn,
  });
  linkPackages(dir, ["@bufbuild", "@connectrpc"], libraryModules);
  return dir;
});
export const load = (name) => loadFile(join(notesFolder, name));
export const { createClients, createGoogleTransport } = load("all.js");

const definitions = loadSync(
  ["google/notes/v1/notes.proto", "google/longrunning/operations.proto"],
  { includeDirs: [join(project, "node_modules/google-proto-files")] },
);

/** A grpc-js server whose unary RPCs answer at once, and whose streams are never read. */
export async function serve({
  tls = false,
  options = {},
  answer = (respond) => respond(null, {}),
} = {}) {
  const calls = [];
  const server = new Server(options);
  const handle = (call, respond) => {
    calls.push({ ...call.metadata.getMap(), name: call.request?.name, peer: call.getPeer(), call });
    if (call.request) answer(respond);
    else call.write?.({});
  };
  for (const service of Object.values(definitions).filter((type) => !("format" in type))) {
    server.addService(
      service,
      Object.fromEntries(Object.keys(service).map((rpc) => [rpc, handle])),
    );
  }
  const credentials = tls ? serverTls() : ServerCredentials.createInsecure();
  const port = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", credentials);
  onTestFinished(() => server.forceShutdown());
  const secure = { baseUrl: `https://localhost:${port}`, nodeOptions: { ca: cert } };
  return { calls, port, options: tls ? secure : { baseUrl: `http://127.0.0.1:${port}` } };
}

export const auth = { getRequestHeaders: () => ({ authorization: "Bearer mine" }) };
export const note = { name: "notes/1" };
export async function* only(message) {
  yield message;
}
export const firstOf = (responses) => responses[Symbol.asyncIterator]().next();
