// What a recipe's code decodes and encodes again must be the message that protobuf-es wrote.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { create, equals, fromBinary, toBinary } from "@bufbuild/protobuf";
import { describe, expect, test } from "vitest";
import { readRegistry } from "../support/compile.js";
import { runProgram } from "../support/example-project.js";
import { googleProject, setUpOf } from "../support/google-recipes.js";
import { googleProtos, protoc, root } from "../support/tools.js";
import { emptyFolder, mustRun, writeFiles } from "../support/workspace.js";
import { randomMessages } from "./random-messages.js";

const { MESSAGES = "20", SEED = "1" } = process.env;

const protos = ["firestore/v1/firestore", "spanner/v1/spanner", "pubsub/v1/pubsub"].map(
  (name) => `google/${name}.proto`,
);
const bigQuery = "google/cloud/bigquery/storage/v1/storage.proto";
const set = join(emptyFolder(), "set.binpb");
mustRun(root, [protoc, `-I${googleProtos}`, "--include_imports", `-o${set}`, ...protos, bigQuery]);
const registry = readRegistry(set);

/** Each declares `passOn`, which decodes and encodes as the library's client does. */
const programs = {
  connect: `
    import { fromBinary, toBinary } from "@bufbuild/protobuf";
    async function passOn({ file, service, method, side }, bytes) {
      const { methods } = (await import(\`./gen/\${file}_pb.js\`))[service];
      const rpc = methods.find(({ name }) => name === method);
      const type = side === "request" ? rpc.input : rpc.output;
      return toBinary(type, fromBinary(type, bytes));
    }`,
  "nice-grpc": `
    async function passOn({ file, service, method, side }, bytes) {
      const { methods } = (await import(\`./gen/\${file}.js\`))[service + "Definition"];
      const type = Object.values(methods).find(({ name }) => name === method)[side + "Type"];
      return type.encode(type.fromPartial(type.decode(bytes))).finish();
    }`,
  "protobuf-ts": `
    async function passOn({ file, service, method, side }, bytes) {
      const { methods } = (await import(\`./cjs/gen/\${file}.js\`))[service];
      const type = methods.find(({ name }) => name === method)[side === "request" ? "I" : "O"];
      return type.toBinary(type.fromBinary(bytes));
    }`,
  "grpc-js": `
    ${setUpOf("grpc-js")
      .split("const { Publisher }")[0]
      .replace('"google/pubsub/v1/pubsub.proto"', `...${JSON.stringify([...protos, bigQuery])}`)}
    function passOn({ typeName, method, side }, bytes) {
      const rpc = definition[typeName][method];
      return rpc[side + "Serialize"](rpc[side + "Deserialize"](bytes));
    }`,
};

/** Gives each message as it is after the library has decoded and encoded it. */
async function passThrough(library, cases) {
  const jobs = cases.map(({ rpc, side, type, message }) => ({
    file: rpc.parent.file.name,
    service: rpc.parent.name,
    typeName: rpc.parent.typeName,
    method: rpc.name,
    side,
    hex: Buffer.from(toBinary(type, message)).toString("hex"),
  }));
  const dir = googleProject(library);
  writeFiles(dir, {
    "jobs.json": JSON.stringify(jobs),
    "pass-on.ts": `
      import { readFileSync, writeFileSync } from "node:fs";
      ${programs[library]}
      const results = [];
      for (const job of JSON.parse(readFileSync("jobs.json", "utf8"))) {
        results.push(Buffer.from(await passOn(job, Buffer.from(job.hex, "hex"))).toString("hex"));
      }
      writeFileSync("results.json", JSON.stringify(results));`,
  });
  await runProgram(dir, "pass-on.ts");
  const results = JSON.parse(readFileSync(join(dir, "results.json"), "utf8"));
  return cases.map(({ type }, index) => fromBinary(type, Buffer.from(results[index], "hex")));
}

const randomCases = protos
  .flatMap((name) => registry.getFile(name).services)
  .flatMap(({ methods }) => methods)
  .flatMap((rpc, index) =>
    Object.entries({ request: rpc.input, response: rpc.output }).flatMap(([side, type]) =>
      randomMessages(type, Number(SEED) * 1000 + index, Number(MESSAGES)).map((message) => ({
        rpc,
        side,
        type,
        message,
      })),
    ),
  );

function requestOf(service, method, init) {
  const rpc = registry.getService(service).method[method];
  return { rpc, side: "request", type: rpc.input, message: create(rpc.input, init) };
}

describe.each(Object.keys(programs))("the %s recipe", (library) => {
  test("keeps random messages of Firestore, Spanner and Pub/Sub", {
    timeout: 300_000,
  }, async () => {
    const results = await passThrough(library, randomCases);
    for (const [index, { type, message }] of randomCases.entries()) {
      if (!equals(type, results[index], message)) expect(results[index]).toEqual(message);
    }
  });

  test("keeps the nanos of a precondition, and a DOUBLE column unless the manual says not", async () => {
    const precondition = (value) =>
      requestOf("google.firestore.v1.Firestore", "deleteDocument", {
        currentDocument: { conditionType: { case: "updateTime", value } },
      });
    const writerSchema = { protoDescriptor: { field: [{ name: "price", number: 1, type: 1 }] } };
    const cases = [
      precondition({ seconds: 1_700_000_000n, nanos: 123_456_000 }),
      precondition({ seconds: -2n, nanos: 500_000_000 }),
      requestOf("google.cloud.bigquery.storage.v1.BigQueryWrite", "appendRows", {
        rows: { case: "protoRows", value: { writerSchema } },
      }),
    ];
    const [late, early, rows] = await passThrough(library, cases);
    expect([late, early]).toEqual([cases[0].message, cases[1].message]);
    const [column] = rows.rows.value.writerSchema.protoDescriptor.field;
    expect(Object.hasOwn(column, "type")).toBe(library !== "nice-grpc");
    expect(Object.hasOwn(column, "oneofIndex")).toBe(library === "grpc-js");
  });

  test("keeps -0 and the key __proto__, unless the manual says not", async () => {
    const geoPoint = { valueType: { case: "geoPointValue", value: { latitude: -0 } } };
    const fields = { point: geoPoint, ["__proto__"]: geoPoint };
    const write = requestOf("google.firestore.v1.Firestore", "updateDocument", {
      document: { fields },
    });
    const [{ document }] = await passThrough(library, [write]);
    const isKept = library === "connect" || library === "grpc-js";
    expect(Object.hasOwn(document.fields, "__proto__")).toBe(isKept);
    expect(document.fields.point.valueType.value.latitude).toBe(isKept ? -0 : 0);
  });
});
