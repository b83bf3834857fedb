import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readApi } from "../../../src/cli/init/api.js";
import { firstCall } from "../../../src/cli/init/first-call.js";
import { googleApi, readRegistry } from "../../support/compile.js";
import { googleProtos, protoc } from "../../support/tools.js";
import { emptyFolder, mustRun } from "../../support/workspace.js";

const project = { importExtension: ".js", hasTopLevelAwait: true };

/** The last line of the program for the API in `folder`, or nothing. */
function statementFor(folder, files) {
  const dir = emptyFolder({ ...googleApi, ...files });
  const names = files
    ? Object.keys(files)
    : readdirSync(join(googleProtos, folder))
        .filter((name) => name.endsWith(".proto"))
        .map((name) => `${folder}/${name}`);
  mustRun(dir, [protoc, "-I.", `-I${googleProtos}`, "--include_imports", "-oset", ...names]);
  const protoFile = Array.from(readRegistry(join(dir, "set")).files, ({ proto }) => proto);
  return firstCall(readApi(folder, { proto: { fileToGenerate: names, protoFile } }), project)?.at(
    -1,
  );
}

const plain = (name) => `rpc ${name}(M) returns (M);`;
const routed = (name, pattern = "a/*", output = "M") =>
  `rpc ${name}(M) returns (${output}) { option (google.api.http) = { post: "/v1/{name=${pattern}}" }; }`;
const ofRpcs = (...rpcs) =>
  statementFor("x/v1", {
    "x/v1/x.proto": `syntax = "proto3"; import "google/api/annotations.proto";
      service S { ${rpcs.join("\n")} } message M { string name = 1; }`,
  });

test.each([
  [
    "a reading RPC before a routed one",
    [routed("DeleteA"), routed("CreateA"), plain("SearchA")],
    "searchA",
  ],
  ["a routed one among those that read", [plain("GetA"), routed("ListA")], "listA"],
  ["Get before List", [routed("ListA"), routed("GetA")], "getA"],
  [
    "no RPC that only begins like a reading one",
    ["Listen", "ReadModifyWriteRow", "GetOrCreateA", "Getaway"].map((name) => routed(name)),
    undefined,
  ],
  ["no stream of requests", ["rpc GetA(stream M) returns (M);"], undefined],
])("it takes %s", (_, rpcs, method) => {
  expect(ofRpcs(...rpcs)?.match(/s\.(\w+)\(/)[1]).toBe(method);
});

test("a server stream is read in a loop", () => {
  expect(ofRpcs(routed("ReadA", "a/*", "stream M"))).toBe(
    'for await (const response of s.readA({ name: "a/my-a" })) console.log(response);',
  );
});

test.each([
  ["*/*/sinks/*", "projects/my-project/sinks/my-sink"],
  ["indexes/*/policies/*/addresses/*", "indexes/my-index/policies/my-policy/addresses/my-address"],
  ["documents/*/**", "documents/my-document"],
  ["**", "my-name"],
])("the example for %s is %s", (pattern, name) => {
  expect(ofRpcs(routed("Get", pattern))).toBe(`console.log(await s.get({ name: "${name}" }));`);
});

test.each([
  ["google/home/graph/v1", "homeGraphApiService.query({})"],
  ["google/storage/v2", 'storage.getBucket({ name: "projects/_/buckets/my-bucket" })'],
  ["google/cloud/saasplatform/saasservicemgmt/v1beta1", "/saas/my-saas"],
])("%s gets %s", (folder, call) => {
  expect(statementFor(folder)).toContain(call);
});
