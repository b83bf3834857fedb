import { expect, test } from "vitest";
import { imports, rpc } from "../../support/proto-text.js";
import { repository, template } from "../../support/repository.js";

const files = {
  "buf.gen.yaml": `inputs: [{ directory: proto, paths: [proto/a, proto/store] }]\n${template}`,
  "proto/store/store.proto": `syntax = "proto3"; package store; ${imports}
    import "b/b.proto"; import "google/protobuf/any.proto"; import "google/protobuf/struct.proto";
    service Publisher {
      ${rpc("GetTopic", { http: ["/{tenant_id}"] })}
      rpc Upload(stream Request) returns (b.Request);
    }
    message Request {
      string tenant_id = 1;
      map<string, Request> named = 2;
      repeated google.protobuf.Any packed = 3;
      google.protobuf.Struct free = 4;
    }`,
};

test.each(["Publisher", "store.Publisher", "/store.Publisher/"])("%s lists its RPCs", (name) => {
  const repo = repository(files);
  const { status, stdout } = repo.explain([name]);
  expect(stdout.match(/^\S+(?= {2})/gm)).toEqual([
    "store.Publisher.GetTopic",
    "store.Publisher.Upload",
  ]);
  expect(status).toBe(0);
  expect(JSON.parse(repo.explain([name, "--json"]).stdout)).toEqual([
    { rpc: "store.Publisher.GetTopic", keys: ["tenant_id"] },
    { rpc: "store.Publisher.Upload", keys: [] },
  ]);
});

const packed = '{"packed": [{"@type": "x/store.Request", "tenant": ""}]}';

test.each([
  [["Publisher", "{}"], /Publisher is a service; name one of its RPCs/],
  [["Publishr"], /the nearest is store.Publisher\n/],
  [["IAMPolicy.GetIamPolicy"], /add its proto's folder, google\/iam\/v1, to the input\n/],
  [["Operations"], /folder, google\/longrunning, to/],
  [["b.Shop.Get"], /folder, b, to the input\n/],
  [["Billing.GetTopic"], /generated; run explain without .* add its proto's folder to the input\n/],
  [["GetTopic", '{"extra": 1}'], /"extra" in store.Request; its fields are tenantId, named/],
  [["GetTopic", '{"free": {"a": 1}, "named": {"x": {"tenatId": ""}}}'], /mean "tenantId"/],
  [["GetTopic", packed], /unknown field "tenant" in store.Request; did you mean "tenantId"/],
  [["Upload", "[{}]"], /give only the stream's first message/],
  [["Upload", "{}\n{}"], /give only its first message/],
  [["GetTopic", "[{}]"], /give only one message/],
])("%j is answered by %s", (args, message) => {
  const { status, stderr } = repository(files).explain(args);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
});

test("it says when a header is too long for an interceptor to send", () => {
  const repo = repository();
  // The header is "k=a%2F" and the ID.
  const ask = (length, ...flags) =>
    repo.explain(["a.Shop.Get", JSON.stringify({ name: `a/${"x".repeat(length - 6)}` }), ...flags]);
  const notSent =
    "too-long, so not sent: the header has 7,169 characters, and an interceptor drops one over 7,168\n";
  expect(ask(7168).stdout).not.toContain("not sent");
  expect(ask(7169).stdout.slice(-notSent.length)).toBe(notSent);
  expect(ask(7169, "--json").stderr).toBe(`note: ${notSent}`);
});
