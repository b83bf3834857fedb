import { execFile } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ServerCredentials } from "@grpc/grpc-js";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { buf, googleProtos, nodeModules, root } from "../../scripts/tools.js";
import { startServer } from "../interceptors/server.js";
import { toolPath } from "../support/compile.js";
import { emptyFolder, linkPackages, mustRun, readFiles, writeFiles } from "../support/workspace.js";

const recipe = readFiles(join(root, "examples/google/storage"));
const read = (name) => readFileSync(join(root, name), "utf8");

/** A folder as `npm install` leaves it. The protos are copied, since buf stays inside it. */
function installed(files) {
  const dir = emptyFolder({ "package.json": '{ "type": "module" }', ...files });
  linkPackages(dir, ["@bufbuild", "@connectrpc"]);
  const folders = ["api", "bigtable", "iam", "logging", "longrunning", "rpc", "storage", "type"];
  for (const folder of folders.map((name) => join(googleProtos, "google", name))) {
    writeFiles(folder.replace(nodeModules, join(dir, "node_modules")), readFiles(folder));
  }
  return dir;
}

let dir;
beforeAll(() => {
  dir = installed(recipe);
  mustRun(dir, [buf, "generate"], { env: { PATH: toolPath() } });
});

test("the page shows the recipe that runs here", () => {
  expect(Object.keys(recipe)).toHaveLength(3);
  for (const text of Object.values(recipe)) expect(read("docs/google.md")).toContain(text);
});

test("the recipe uploads over TLS with a token, and routes the imported services", async () => {
  const subject = ["-subj", "/CN=loopback", "-addext", "subjectAltName=IP:127.0.0.1"];
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key"];
  mustRun(dir, ["openssl", "req", "-x509", ...key, ...subject, "-out", "cert"]);
  const [private_key, cert_chain] = ["key", "cert"].map((name) => readFileSync(join(dir, name)));
  const server = await startServer(
    ServerCredentials.createSsl(null, [{ private_key, cert_chain }]),
  );
  onTestFinished(server.stop);
  writeFiles(dir, {
    "more.js": `
      import { createClient } from "@connectrpc/connect";
      import { IAMPolicy } from "./gen/google/iam/v1/iam_policy_pb.js";
      import { Operations } from "./gen/google/longrunning/operations_pb.js";
      import { transport } from "./main.js";
      await createClient(Operations, transport).waitOperation({ name: "operations/1" });
      await createClient(IAMPolicy, transport).getIamPolicy({ resource: "projects/p" });`,
  });
  const env = {
    ENDPOINT: `https://${server.address}`,
    ACCESS_TOKEN: "made-up",
    BUCKET: "photos",
    NODE_EXTRA_CA_CERTS: join(dir, "cert"),
  };
  const { stdout } = await promisify(execFile)(process.execPath, ["more.js"], { cwd: dir, env });
  expect(stdout).toBe("uploaded\n");
  expect(server.calls.map(({ headers, metadata }) => [...headers, metadata.authorization])).toEqual(
    [
      ["bucket=projects%2F_%2Fbuckets%2Fphotos", "Bearer made-up"],
      ["name=operations%2F1", "Bearer made-up"],
      ["resource=projects%2Fp", "Bearer made-up"],
    ],
  );
});

test.each(["docs/google.md", "docs/getting-started.md"])(
  "with the buf.yaml of %s, buf lint leaves Google's files alone",
  (page) => {
    const [config] = /^version: v2\nmodules:[^`]*/m.exec(read(page));
    const folder = installed({ "buf.yaml": config });
    expect(mustRun(folder, [buf, "lint"]).stdout).toBe("");
    rmSync(folder, { recursive: true });
  },
);
