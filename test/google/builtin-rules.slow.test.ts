import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fromBinary, fromJson, toBinary } from "@bufbuild/protobuf";
import { loadSync } from "@grpc/proto-loader";
import { beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { generate, loadFile, otherPlugin, readRegistry } from "../support/compile.js";
import { imports, rpc } from "../support/proto-text.js";
import { googleProtos, pluginFlag, protoc, root } from "../support/tools.js";
import { typeErrors } from "../support/type-check.js";
import { mustRun, readFiles, workspace } from "../support/workspace.js";
import cases from "./cases.json";

// Each case has a request in proto JSON, its `header`, and the one with `builtin_rules=false`.
const files = [...new Set(cases.map(({ file }) => file))];
const read = (name) => readFileSync(join(root, name), "utf8");

let registry;
let descriptorSet;
beforeAll(() => {
  const dir = workspace();
  descriptorSet = join(dir, "set.binpb");
  mustRun(dir, [protoc, `-I${googleProtos}`, "--include_imports", "-oset.binpb", ...files]);
  registry = readRegistry(descriptorSet);
});

function methodNamed(name) {
  const [, service, method] = /^(.*)\.(.*)$/.exec(name);
  return registry.getService(service).methods.find(({ name }) => name === method);
}

function compileGoogle(flags) {
  const dir = workspace();
  for (const folder of ["gen", "plain", "messages"]) mkdirSync(join(dir, folder));
  mustRun(dir, [protoc, `--descriptor_set_in=${descriptorSet}`, ...flags, ...files]);
  return dir;
}

const loaded = new Map();
function loadOnce(path) {
  if (!loaded.has(path)) loaded.set(path, loadFile(path));
  return loaded.get(path);
}

const generatedType = (dir, { file, name }) => loadOnce(join(dir, "messages", file.name))[name];
let definitions;

describe.each([
  { messages: "protobuf-es", decode: (_, { input }, bytes) => fromBinary(input, bytes) },
  {
    messages: "ts-proto",
    flags: otherPlugin(
      "ts_proto",
      "messages",
      "outputServices=none,outputJsonMethods=false,outputPartialMethods=false,comments=false",
    ),
    decode: (dir, { input }, bytes) => generatedType(dir, input).decode(bytes),
  },
  {
    messages: "protobuf-ts",
    flags: otherPlugin(
      "ts",
      "messages",
      "force_disable_services,generate_dependencies,optimize_code_size",
    ),
    decode: (dir, { input }, bytes) => generatedType(dir, input).fromBinary(bytes),
  },
  {
    messages: "protobufjs",
    decode(_, { parent, name }, bytes) {
      definitions ??= loadSync(files, { includeDirs: [googleProtos] });
      return definitions[parent.typeName][name].requestDeserialize(Buffer.from(bytes));
    },
  },
])("with $messages", ({ messages, flags = [], decode }) => {
  let dir;
  beforeAll(() => {
    dir = compileGoogle([
      ...flags,
      pluginFlag,
      pluginFlag.replace("routing=", "plain="),
      `--routing_out=messages=${messages}:gen`,
      `--plain_out=messages=${messages},builtin_rules=false:plain`,
    ]);
  });

  test.each(cases)("case %#: $rpc", ({ rpc, request, header, annotationsOnly }) => {
    const method = methodNamed(rpc);
    const { file, name, typeName } = method.parent;
    const message = decode(dir, method, toBinary(method.input, fromJson(method.input, request)));
    const headerIn = (folder) => {
      const table = loadOnce(join(dir, folder, `${file.name}-${name}_routing`))[`${name}Routing`];
      return table[`/${typeName}/${method.name}`](message) ?? null;
    };
    expect([headerIn("gen"), headerIn("plain")]).toEqual([header, annotationsOnly]);
  });
});

test("every built-in parameter fits Google's protos, as a rules file must, and is documented", () => {
  const { rules } = parse(read("src/rules/builtin.yaml")).routing;
  expect(rules).toHaveLength(16 + 15);
  const options = `strict=true,rules=${join(root, "src/rules/builtin.yaml")}`;
  const dir = compileGoogle([pluginFlag, `--routing_out=${options}:gen`]);
  const code = Object.values(readFiles(join(dir, "gen"))).join("");
  const parameters = rules.flatMap((rule) => rule.routing_parameters);
  expect(code.match(/\(from .*builtin\.yaml\)/g)).toHaveLength(parameters.length);
  for (const { selector } of rules) {
    expect(read("docs/builtin-rules.md")).toContain(`${methodNamed(selector).name}\``);
  }
});

test("the manual's table has the RPCs and the keys of the built-in rules, and no others", () => {
  const codeIn = (cell) => cell.match(/(?<=`)[\w.]+(?=`)/g);
  const rows = read("docs/builtin-rules.md").match(/^\| `.*/gm);
  const documented = rows.flatMap((row) => {
    const [[first, ...others], keys] = row.split("|").slice(1, 3).map(codeIn);
    // A name that begins with a dot replaces as many parts at the end of the row's first.
    const whole = (end) =>
      first
        .split(".")
        .slice(0, 1 - end.split(".").length)
        .join(".") + end;
    return [first, ...others.map(whole)].map((name) => [name, keys.sort()]);
  });
  const keyOf = ({ field, path_template = "" }) => /\{(\w+)/.exec(path_template)?.[1] ?? field;
  const actual = parse(read("src/rules/builtin.yaml")).routing.rules.map((rule) => [
    rule.selector.replace(/^google\./, ""),
    [...new Set(rule.routing_parameters.map(keyOf))].sort(),
  ]);
  expect(Object.fromEntries(documented)).toEqual(Object.fromEntries(actual));
});

test("a caller that was written when an RPC had no header still type-checks", () => {
  const consumer = `
    import { writeObjectRoutingHeader } from "./gen/google/storage/v2/storage-Storage_routing.js";
    export const header = (request: object) => writeObjectRoutingHeader(request);`;
  const dir = compileGoogle([pluginFlag, "--routing_out=gen"]);
  expect(typeErrors(dir, { "consumer.ts": consumer })).toEqual([]);
});

describe("on older and newer protos", () => {
  const selector = "google.storage.v2.Storage.WriteObject";
  const fields = "string upload_id = 1; string region = 2; string place = 3;";
  const upload = { uploadId: "projects/_/buckets/b/u", region: "eu" };
  const builtin = "bucket=projects%2F_%2Fbuckets%2Fb";
  const withBucket = {
    routing: [{ field: "place", path_template: "{bucket}" }, { field: "region" }],
  };
  const fileRouting = (...routing_parameters) => ({
    routing: { rules: [{ selector, routing_parameters }] },
  });

  test.each([
    ["a missing field is skipped", {}, upload, builtin],
    ["a field of another type is skipped", { fields: "bytes upload_id = 1;" }, upload, undefined],
    ["they follow new keys", { routing: [{ field: "region" }] }, upload, `region=eu&${builtin}`],
    ["they follow a new URL", { http: ["/v2/{region}"] }, upload, `region=eu&${builtin}`],
    ["a new parameter wins", withBucket, { ...upload, place: "p" }, "bucket=p&region=eu"],
    ["they fill in for one that fails", withBucket, upload, `${builtin}&region=eu`],
    ["an empty annotation turns them off", { routing: [] }, upload, undefined],
    ["so does a file's rule", { file: fileRouting({ field: "region" }) }, upload, "region=eu"],
    ["also an empty one", { file: fileRouting() }, upload, undefined],
    [
      "a file's http rule does not",
      { file: { http: { rules: [{ selector, get: "/{region}" }] } } },
      upload,
      `region=eu&${builtin}`,
    ],
  ])("%s", (_, rule, request, header) => {
    const { stderr, load } = generate(
      `syntax = "proto3"; package google.storage.v2; ${imports}
      service Storage { ${rpc("WriteObject", rule)} } message Request { ${rule.fields ?? fields} }`,
      { options: "strict=true", rules: rule.file && JSON.stringify(rule.file) },
    );
    expect(stderr).toBe("");
    expect(load().writeObjectRoutingHeader(request)).toBe(header);
  });
});
