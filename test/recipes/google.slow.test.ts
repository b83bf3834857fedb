import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { beforeAll, describe, expect, test } from "vitest";
import { upperFirst } from "../../src/support/casing.js";
import { inFolder, toolPath } from "../support/compile.js";
import {
  example,
  generated,
  installed,
  ownProtos,
  runProgram,
} from "../support/example-project.js";
import { onLoopback, startFrontEnd } from "../support/google-front-end.js";
import { releasedBufYaml } from "../support/init-project.js";
import { buf, nodeModules, pluginPath, root } from "../support/tools.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { mustRun, writeFiles } from "../support/workspace.js";

const recipe = example("google");
const bucket = "bucket=projects%2F_%2Fbuckets%2Fmy-bucket";

async function runAgainst(server, dir, program, files = {}) {
  server.introduceTo(dir);
  writeFiles(dir, { "program.ts": onLoopback(program), ...files });
  return await runProgram(dir, "program.ts", server.env);
}

describe("the recipe for Storage", () => {
  let dir;
  beforeAll(() => {
    dir = generated(recipe, { allApis: true });
  });

  test("type-checks", () => {
    const { "buf.gen.yaml": _, ...programs } = recipe;
    expect(typeErrors(dir, programs, { ...withNodeTypes, target: ts.ScriptTarget.ES2022 })).toEqual(
      [],
    );
  });

  test("makes its first call", async () => {
    const server = await startFrontEnd({ GetBucket: bucket });
    await runAgainst(server, dir, recipe["main.ts"]);
    expect(server.accepted).toMatchObject([{ "x-goog-user-project": "billed" }]);
  });

  test("uploads over TLS with a token, and routes the imported services", async () => {
    const server = await startFrontEnd({
      WriteObject: bucket,
      WaitOperation: "name=operations%2F1",
      GetIamPolicy: "resource=projects%2Fp",
    });
    const more = `
      const { operations, iAMPolicy } = createClients(await import("./loopback.js"));
      await operations.waitOperation({ name: "operations/1" });
      await iAMPolicy.getIamPolicy({ resource: "projects/p" });`;
    expect(await runAgainst(server, dir, recipe["upload.ts"] + more)).toBe("uploaded\n");
    expect(server.acceptedRpcs()).toEqual(["WriteObject", "WaitOperation", "GetIamPolicy"]);
  });

  test.each([0, 1])("is bundled by esbuild with the manual's flag %i", async (index) => {
    const server = await startFrontEnd({ GetBucket: bucket });
    const row = /^\| esbuild.*/m.exec(readFileSync(join(root, "docs/options.md"), "utf8"))[0];
    const flag = row.match(/(?<=add `).*?(?=`)/g)[index];
    server.introduceTo(dir);
    writeFiles(dir, { "program.ts": onLoopback(recipe["main.ts"]) });
    const esbuild = `${join(nodeModules, ".bin/esbuild")} program.ts --bundle --platform=node`;
    mustRun(dir, ["sh", "-c", `${esbuild} --format=esm ${flag} --outfile=bundle.mjs`]);
    await runProgram(dir, "bundle.mjs", server.env);
    expect(server.acceptedRpcs()).toEqual(["GetBucket"]);
  });

  test("keeps a token while it is valid, and gets a new one when it has expired", async () => {
    const server = await startFrontEnd({ GetBucket: bucket }, { tokenSeconds: 3 });
    const again = 'await storage.getBucket({ name: "projects/_/buckets/my-bucket" });';
    const wait = "await new Promise((resolve) => setTimeout(resolve, 3000));";
    await runAgainst(server, dir, recipe["main.ts"] + again + wait + again);
    const tokens = server.accepted.map(({ authorization }) => authorization);
    expect(tokens).toEqual(["Bearer token-1", "Bearer token-1", "Bearer token-2"]);
  });

  test("sends the token of a redirect beside the bucket", async () => {
    const server = await startFrontEnd({ BidiWriteObject: `${bucket}&routing_token=a/b+c=` });
    const section = readFileSync(join(root, "docs/interceptors.md"), "utf8").split(
      "### Redirects",
    )[1];
    const [merging, redirecting] = Array.from(
      section.matchAll(/```ts\n(.*?)```/gs),
      ([, code]) => code,
    );
    const program = `
      ${merging.replace("createClients({", 'createClients({ ...(await import("./loopback.js")),')}
      const redirect = { routingToken: "a/b+c=" };
      async function* requests() {
        const resource = { bucket: "projects/_/buckets/my-bucket" };
        yield { firstMessage: { case: "writeObjectSpec", value: { resource } } };
      }
      ${redirecting}
      for await (const _ of responses);`;
    server.introduceTo(dir);
    writeFiles(dir, { "program.ts": program });
    await runProgram(dir, "program.ts", server.env);
    expect(server.acceptedRpcs()).toEqual(["BidiWriteObject"]);
  });
});

test("in a workspace with a hoisted node_modules, the recipe's variant works", async () => {
  const server = await startFrontEnd({ GetBucket: bucket });
  const genYaml = recipe["buf.gen.yaml"].replaceAll("node_modules", "../../$&");
  const app = inFolder("packages/app", { ...recipe, "buf.gen.yaml": genYaml });
  const dir = join(installed(app), "packages/app");
  mustRun(dir, [buf, "generate"], { env: { PATH: toolPath() } });
  await runAgainst(server, dir, recipe["main.ts"]);
  expect(server.acceptedRpcs()).toEqual(["GetBucket"]);
  mustRun(dir, [pluginPath, "check", "--strict"]);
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
    "in one input with protos of one's own, as earlier releases had it",
  ],
])("with one path changed, it serves %s, case %#", async (api, rpcs, hasOwnProtos) => {
  const server = await startFrontEnd(
    Object.fromEntries(rpcs.map((rpc) => [upperFirst(rpc[2]), rpc.at(-1)])),
  );
  const path = hasOwnProtos ? `${api}\n      - proto/shop` : api;
  // As the manual advises: protoc-gen-es would take a minute for all of Compute.
  const types = api.includes("compute") ? "\n    types: [google.cloud.compute.v1.Zones]" : "";
  const statements = rpcs.map(
    ([, service, method, request]) =>
      `await clients.${service}.${method}(${JSON.stringify(request)});`,
  );
  const dir = generated(
    {
      ...recipe,
      ...(hasOwnProtos && { ...ownProtos, "buf.yaml": `${releasedBufYaml}  - path: proto\n` }),
      ...example("firestore-emulator"),
      "buf.gen.yaml": recipe["buf.gen.yaml"]
        .replace("storage/v2", path)
        .replace(/(?<=directory: ).*/, hasOwnProtos ? "." : "$&")
        .replace("include_imports: true", `$&${types}`),
    },
    { allApis: api.startsWith("cloud/") },
  );
  const imports = rpcs.map(
    ([file, service]) => `import { ${service} } from "./gen/${file}_pb.js";`,
  );
  const clients = rpcs.map(([, service]) => `${service}: createClient(${service}, transport)`);
  // The client file as a user would edit it for other services.
  const client = recipe["client.ts"]
    .replace(/^import \{ Locations.*(\n.*_pb\.js";)+/m, imports.join("\n"))
    .replace(
      "(Storage, options)",
      `(${rpcs[0][1]}, { ...options, interceptors: [resourcePrefix] })`,
    )
    .replace(/return \{.*?\};/s, `return { ${clients} };`)
    .concat('import { resourcePrefix } from "./interceptor.js";');
  const program = `
    import { createClients } from "./client.js";
    const clients = createClients();
    ${statements.join("\n")}`;
  await runAgainst(server, dir, program, { "client.ts": client });
  const calls = server.accepted.map((headers) => [
    headers["x-goog-request-params"],
    headers["google-cloud-resource-prefix"],
  ]);
  expect(calls).toEqual(rpcs.map((rpc) => [rpc.at(-1), "projects/my-project/databases/(default)"]));
  if (hasOwnProtos) mustRun(dir, [pluginPath, "check", "--strict"], { env: { PATH: toolPath() } });
});
