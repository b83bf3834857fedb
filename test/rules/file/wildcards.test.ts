import { expect, test } from "vitest";
import { compile, evaluate, generate } from "../../support/compile.js";
import { withImports } from "../../support/example-services.js";
import { imports, rpc } from "../../support/proto-text.js";
import { repository, template } from "../../support/repository.js";

const url = { http: ["/v1/{id}"] };
const proto = `syntax = "proto3"; package iot.v1; ${imports}
  service Devices {
    ${rpc("Get", { input: "ByEui", ...url })}
    ${rpc("Update", { input: "ByDevice" })}
    ${rpc("Own", { input: "ByEui", routing: [{ field: "id" }] })}
    ${rpc("List", { input: "Neither", ...url })}
  }
  service DevicesToo { ${rpc("Get", { input: "ByEui", ...url })} }
  message ByEui { string dev_eui = 1; string id = 2; }
  message ByDevice { ByEui device = 1; }
  message Neither { map<string, string> dev_eui = 1; string device = 2; string id = 3; }`;

const byDevice = ["dev_eui", "device.dev_eui"].map((field) => ({
  field,
  path_template: "{device=**}",
}));
const rule = (selector, routing_parameters = byDevice) => ({ selector, routing_parameters });
const fileOf = (...rules) => JSON.stringify({ routing: { rules } });

/** The headers of Devices' four RPCs and of DevicesToo's one. */
function run(rules, options) {
  const { files, stderr } = generate(proto, { rules, options });
  const tables = ["Devices", "DevicesToo"].map(
    (name) => evaluate(files[`test-${name}_routing.ts`])[`${name}Routing`],
  );
  const request = { devEui: "e", id: "i", device: { devEui: "d" } };
  return { files, stderr, headers: tables.flatMap(Object.values).map((header) => header(request)) };
}

test.each([
  ["iot.v1.Devices.*", "id=i"],
  ["iot.*", "device=e"],
  ["*", "device=e"],
])(
  "%s gives each RPC the parameters that it can send, and warns of one with none",
  (selector, ofOther) => {
    const { headers, stderr, files } = run(fileOf(rule(selector)));
    expect(headers).toEqual(["device=e", "device=d", "id=i", "id=i", ofOther]);
    expect(stderr).toMatch(/^rules\.yaml:1:\d+: warning: iot\.v1\.Devices\.List: .*\n .*\n$/);
    expect(files["test-Devices_routing.ts"]).toContain(
      `by the rule for \`${selector}\` in rules.yaml`,
    );
  },
);

test("a rule that names the RPC comes first, wherever it stands, and ends the warning", () => {
  const rules = fileOf(
    rule("iot.v1.Devices.List", []),
    rule("iot.v1.Devices.Get", [{ field: "id" }]),
    rule("*"),
  );
  expect(run(rules, "strict=true").headers.slice(0, 4)).toEqual([
    "id=i",
    "device=d",
    "id=i",
    undefined,
  ]);
  expect(compile(proto, { rules: fileOf(rule("*")), options: "strict=true" }).status).toBe(1);
});

test("the last wildcard counts, and an empty one turns the header off with no warning", () => {
  const off = [undefined, undefined, "id=i", undefined, undefined];
  expect(run([fileOf(rule("iot.v1.Devices.*")), fileOf(rule("iot.*", []))]).headers).toEqual(off);
  expect(run(fileOf(rule("iot.*", [])))).toMatchObject({ headers: off, stderr: "" });
});

test("an RPC that the last wildcard does not fit keeps its URL's header, not an earlier one's", () => {
  const rules = fileOf(rule("*", [{ field: "device" }]), rule("iot.v1.Devices.*"));
  expect(run(rules).headers[3]).toBe("id=i");
});

test("it comes before a file's http rule, and stands for whole components", () => {
  const http = { rules: [{ selector: "iot.v1.DevicesToo.Get", get: "/{id}" }] };
  const rules = {
    http,
    routing: { rules: [rule("iot.v1.DevicesToo.*"), rule("iot.v.*", []), rule("io.*", [])] },
  };
  expect(run(JSON.stringify(rules)).headers).toEqual([
    "id=i",
    undefined,
    "id=i",
    "id=i",
    "device=e",
  ]);
});

test("built-in rules still add their keys", () => {
  const rules = fileOf(rule("*", [{ field: "client_id" }]));
  const { files } = generate(withImports(["google/pubsub/v1/pubsub.proto"]), { rules });
  const module = evaluate(files["google/pubsub/v1/pubsub-Subscriber_routing.ts"]);
  expect(module.streamingPullRoutingHeader({ clientId: "c", subscription: "s" })).toBe(
    "client_id=c&subscription=s",
  );
});

test.each(["iot.v*", "iot.*.Get", "iot.**", "*.*", ".*"])(
  "%s is an error with its position",
  (selector) => {
    const { stderr, status } = compile(proto, { rules: fileOf(rule(selector)) });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/rules\.yaml:1:\d+: error: selector has a wildcard/),
    ]);
  },
);

test("a fault in its template is reported once", () => {
  const rules = fileOf(rule("*", [{ field: "id", path_template: "{a}/{b}" }]));
  expect(compile(proto, { rules }).stderr.match(/ error: .*/g)).toEqual([
    " error: *: path_template has more than one variable",
  ]);
});

test("explain names the selector, and check warns of one that covers nothing", () => {
  const repo = repository({
    "buf.gen.yaml": `${template}    opt: rules=r.yaml`,
    "r.yaml": fileOf(rule("a.*", [{ field: "name" }]), rule("c.*", [])),
    "proto/a/a.proto":
      'syntax = "proto3"; package a; service S { rpc Get(M) returns (M); } message M { string name = 1; }',
  });
  const { stdout, stderr } = repo.explain(["a.S.Get"]);
  expect(stdout).toContain("by the rule for a.* in a rules file, at r.yaml:1:");
  expect(stderr.match(/the selector "\S+"/g)).toEqual(['the selector "c.*"']);
});
