// Advice that only the manual gives.
import { join } from "node:path";
import { createClient, createRouterTransport } from "@connectrpc/connect";
import { expect, test } from "vitest";
import { loadFile } from "../support/compile.js";
import { generateExample } from "../support/example-services.js";
import { blocksUnder } from "../support/manual.js";
import { modulesOf } from "../support/other-versions.js";
import { moduleB, protoOf, repository, repositoryAfter, template } from "../support/repository.js";
import { pluginPath } from "../support/tools.js";

test.each([
  ["an empty option", { option: "option (google.api.routing) = {};" }],
  ["a rules file", { rule: "{ selector: a.Shop.Get, routing_parameters: [] }" }],
])(
  "explain lists a secret of a URL among the keys, and %s turns it off",
  (_, { option = "", rule = "" }) => {
    const url = 'option (google.api.http) = { get: "/v1/tokens/{name}" };';
    const withOptions = (text) => ({
      "proto/a/a.proto": protoOf("a").replace(/option .*?\};/, text),
    });
    const repo = repository(withOptions(url));
    const keys = () => JSON.parse(repo.explain(["--json"]).stdout)[0].keys;
    expect(keys()).toEqual(["name"]);
    repo.write({
      ...withOptions(url + option),
      "buf.gen.yaml": `${template}    opt: rules=r.yaml`,
      "r.yaml": `routing: { rules: [${rule}] }`,
    });
    expect(keys()).toEqual([]);
  },
);

test("the line for a commit hook checks all protos, however many files lint-staged appends", () => {
  const [settings] = blocksUnder("In a commit hook", "json", "docs/check.md");
  const repo = repositoryAfter("buf generate", {
    ".lintstagedrc.json": settings,
    ".gitignore": "node_modules",
  });
  const lintStaged = join(modulesOf("others"), ".bin/lint-staged");
  // The tests' quick stand-in for the executable is only a plugin.
  repo.shell(`ln -sf ${pluginPath} node_modules/.bin/protoc-gen-routing
    git init -q; git config user.name test; git config user.email test@example.com
    git add .; git commit --no-gpg-sign -qm first`);
  const stage = (...names) => {
    for (const name of names) repo.write({ [name]: `${repo.read(name)}\n// Edited.` });
    return repo.shell(`git add .; ${lintStaged} 2>&1 || echo refused`).stdout;
  };
  expect(stage("proto/a/a.proto", "proto/b/b.proto")).not.toContain("refused");
  repo.shell("git commit --no-gpg-sign -qm second");
  repo.remove(moduleB);
  expect(stage("proto/a/a.proto")).toMatch(/missing: gen\/b.*refused/s);
});

test("with merge, an appendable upload has its own key and the bucket", async () => {
  const load = (name) => loadFile(join(generateExample("connect"), "gen", name));
  const { Storage } = load("google/storage/v2/storage_pb.ts");
  const sent = [];
  const serve = (router) =>
    router.rpc(Storage.method.bidiWriteObject, async function* (_, { requestHeader }) {
      sent.push(requestHeader.get("x-goog-request-params"));
      yield {};
    });
  const interceptors = [load("routing.ts").createRoutingInterceptor({ merge: true })];
  const storage = createClient(
    Storage,
    createRouterTransport(serve, { transport: { interceptors } }),
  );
  async function* requests() {
    const value = { resource: { bucket: "b" }, appendable: true };
    yield { firstMessage: { case: "writeObjectSpec", value } };
  }
  const headers = { "x-goog-request-params": "appendable=true" };
  for await (const _ of storage.bidiWriteObject(requests(), { headers }));
  expect(sent).toEqual(["bucket=b&appendable=true"]);
});

test("without a buf.yaml, buf format rewrites node_modules unless it is given a folder", () => {
  const [installed, own] = ["node_modules/protos/a.proto", "proto/a/a.proto"];
  const untidy = protoOf("a", "", "");
  const repo = repository({ [installed]: untidy, [own]: untidy });
  repo.remove("buf.yaml");
  const untouched = () => [installed, own].filter((name) => repo.read(name) === untidy);
  repo.shell("buf format -w proto");
  expect(untouched()).toEqual([installed]);
  repo.shell("buf format -w");
  expect(untouched()).toEqual([]);
});
