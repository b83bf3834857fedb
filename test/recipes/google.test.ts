import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ServerCredentials } from "@grpc/grpc-js";
import { expect, onTestFinished, test } from "vitest";
import { startServer } from "../interceptors/server.js";
import { toolPath } from "../support/compile.js";
import { buf, pluginPath } from "../support/tools.js";
import { mustRun, writeFiles } from "../support/workspace.js";
import { example, generated, installed, ownProtos, runProgram, serveAnyRpc } from "./project.js";

const recipe = example("google");

test("the recipe uploads over TLS with a token, and routes the imported services", async () => {
  const dir = generated(recipe);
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
  expect(await runProgram(dir, "more.js", env)).toBe("uploaded\n");
  expect(server.calls.map(({ headers, metadata }) => [...headers, metadata.authorization])).toEqual(
    [
      ["bucket=projects%2F_%2Fbuckets%2Fphotos", "Bearer made-up"],
      ["name=operations%2F1", "Bearer made-up"],
      ["resource=projects%2Fp", "Bearer made-up"],
    ],
  );
});

/** Each call is the proto, the service, the method, the request and the header. */
const mixins = [
  ["google/iam/v1/iam_policy", "IAMPolicy", "getIamPolicy", { resource: "r/1" }, "resource=r%2F1"],
  ["google/longrunning/operations", "Operations", "getOperation", { name: "o/1" }, "name=o%2F1"],
  ["google/cloud/location/locations", "Locations", "getLocation", { name: "l/1" }, "name=l%2F1"],
];
const pubsub = ["google/pubsub/v1/pubsub", "Publisher", "publish", { topic: "t/1" }, "topic=t%2F1"];
const named = [{ name: "n/1" }, "name=n%2F1"];

test.each([
  ["pubsub/v1", [pubsub, ...mixins]],
  ["firestore/v1", [["google/firestore/v1/firestore", "Firestore", "getDocument", ...named]]],
  [
    "cloud/secretmanager/v1",
    [["google/cloud/secretmanager/v1/service", "SecretManagerService", "getSecret", ...named]],
  ],
  [
    "cloud/compute/v1",
    [
      [
        "google/cloud/compute/v1/compute",
        "Zones",
        "get",
        { project: "p", zone: "z" },
        "project=p&zone=z",
      ],
    ],
  ],
  [
    "cloud/aiplatform/v1",
    [
      ["google/cloud/aiplatform/v1/model_service", "ModelService", "getModel", ...named],
      ["google/cloud/aiplatform/v1/job_service", "JobService", "getCustomJob", ...named],
    ],
  ],
  [
    "pubsub/v1",
    [pubsub, ["shop/v1/shop", "Shop", "getBook", { name: "shelves/1" }, "shelf=shelves%2F1"]],
    "beside protos of one's own",
  ],
])("with one path changed, it serves %s, case %#", async (api, rpcs, hasOwnProtos) => {
  const { calls, address } = await serveAnyRpc((headers) => [
    headers["x-goog-request-params"],
    headers["google-cloud-resource-prefix"],
  ]);
  const path = hasOwnProtos ? `${api}\n      - proto/shop` : api;
  // As the manual advises: protoc-gen-es would take a minute for all of Compute.
  const types = api.includes("compute") ? "\n    types: [google.cloud.compute.v1.Zones]" : "";
  const statements = rpcs.map(
    ([file, service, method, request]) =>
      `await createClient((await import("./gen/${file}_pb.js")).${service}, transport).${method}(${JSON.stringify(request)});`,
  );
  const dir = generated({
    ...recipe,
    ...(hasOwnProtos && ownProtos),
    ...example("firestore-emulator"),
    "buf.gen.yaml": recipe["buf.gen.yaml"]
      .replace("storage/v2", path)
      .replace("include_imports: true", `$&${types}`),
    "main.js": `
      import { createClient } from "@connectrpc/connect";
      import { createGrpcTransport } from "@connectrpc/connect-node";
      import { RoutingInterceptor } from "./gen/routing.js";
      import { resourcePrefix } from "./interceptor.js";
      const interceptors = [resourcePrefix, RoutingInterceptor];
      const transport = createGrpcTransport({ baseUrl: "http://${address}", interceptors });
      ${statements.join("\n")}`,
  });
  await runProgram(dir, "main.js");
  expect(calls).toEqual(rpcs.map((rpc) => [rpc.at(-1), "projects/my-project/databases/(default)"]));
  if (hasOwnProtos) mustRun(dir, [pluginPath, "check", "--strict"], { env: { PATH: toolPath() } });
});

test("buf lint leaves Google's files alone", () => {
  const proto = 'syntax = "proto3";\npackage a.v1;\n';
  const dir = installed({ ...example("own-protos"), "proto/a/v1/a.proto": proto });
  expect(mustRun(dir, [buf, "lint"]).stdout).toBe("");
  // So the same holds for the recipe without protos of one's own.
  expect(ownProtos["buf.yaml"].replace("  - path: proto\n", "")).toBe(recipe["buf.yaml"]);
});
