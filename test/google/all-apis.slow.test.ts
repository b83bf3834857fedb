import { readFileSync } from "node:fs";
import { join } from "node:path";
import { create, fromBinary, getOption, hasOption, ScalarType, toBinary } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { CodeGeneratorRequestSchema, CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import { beforeAll, describe, expect, test } from "vitest";
import { FieldCursor } from "../../src/plugin/codegen-request/wire-fields.js";
import {
  evaluate,
  evaluateAll,
  generate,
  inFolder,
  loadFile,
  readRegistry,
  runCommonJs,
} from "../support/compile.js";
import { libraries, variants } from "../support/message-libraries/generators.js";
import { otherGenerators } from "../support/message-libraries/other-generators.js";
import { capture, expectedHeader, httpFields } from "../support/oracle.js";
import { googleProtos, googleServiceFiles, pluginPath, protoc } from "../support/tools.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { mustRun, workspace, writeFiles } from "../support/workspace.js";
import cases from "./cases.json";
import { CutDownProto } from "./cut-down.js";

let dir;
let registry;
let runs;
beforeAll(() => {
  const inputs = googleServiceFiles();
  dir = workspace({ inputs: inputs.join("\n") });
  mustRun(dir, [protoc, `-I${googleProtos}`, "--include_imports", "-oset.binpb", "@inputs"]);
  registry = readRegistry(join(dir, "set.binpb"));
  runs = {
    standard: generateAll(inputs, ""),
    plain: generateAll(inputs, "builtin_rules=false"),
    indexed: generateAll(inputs, "builtin_rules=false,index=true,interceptor=connect,google=true"),
    binary: generateAll(
      inputs,
      "builtin_rules=false,messages=binary,target=js,js_import_style=legacy_commonjs",
    ),
  };
});

/** The runs share what protoc compiled, since it would take as long as they do to send it again. */
function generateAll(fileToGenerate, parameter) {
  const schema = CodeGeneratorRequestSchema;
  const request = new BinaryWriter().raw(
    toBinary(schema, create(schema, { fileToGenerate, parameter })),
  );
  for (const files = new FieldCursor(readFileSync(join(dir, "set.binpb"))); files.next(); ) {
    request
      .tag(schema.field.protoFile.number, WireType.LengthDelimited)
      .bytes(files.bytes.subarray(files.valueStart, files.end));
  }
  const { stdout, stderr } = mustRun(dir, [pluginPath], {
    input: request.finish(),
    encoding: "buffer",
    env: { NODE_OPTIONS: "--max-semi-space-size=128" },
  });
  const { file } = fromBinary(CodeGeneratorResponseSchema, stdout);
  const files = Object.fromEntries(file.map(({ name, content }) => [name, content]));
  return { files, stderr: String(stderr) };
}

let indexedDir;
function indexed() {
  indexedDir ??= workspace(inFolder("gen", runs.indexed.files));
  return indexedDir;
}

function ruleOf(method) {
  const routing = registry.getExtension("google.api.routing");
  if (hasOption(method, routing)) {
    const parameters = getOption(method, routing).routingParameters;
    return { routing: parameters.map((p) => ({ field: p.field, path_template: p.pathTemplate })) };
  }
  return { http: urlsOf(method) };
}

function urlsOf(method) {
  const main = getOption(method, registry.getExtension("google.api.http"));
  const patterns = [main, ...main.additionalBindings].map((binding) => binding.pattern.value);
  return patterns.map((pattern) => pattern?.path ?? pattern ?? "");
}

/** Lists of [field path, text]: none, each field alone, and all together, in several spellings. */
function assignmentsFor({ routing, http }) {
  const urlPattern = (field) => http.join().split(`{${field}=`)[1]?.split("}")[0] ?? "things/*";
  const patterns = routing
    ? routing.map(({ field, path_template }) => [field, path_template || "**"])
    : [...new Set(http.flatMap(httpFields))].map((field) => [field, urlPattern(field)]);
  const spellings = [
    (name) => name.replaceAll("**", "x/y").replaceAll("*", "id-1"),
    (name) => name.replaceAll("/**", "").replaceAll("*", "é (1):v"),
    (name) => `${name.replaceAll("*", "a")}/more`,
    (name) => `x${name.replaceAll("*", "a")}`,
  ];
  const lists = spellings.flatMap((spell) => {
    const all = patterns.map(([field, text]) => [field, spell(text.replace(/\{[^=]*=|\}/g, ""))]);
    return all.length > 1 ? [all, ...all.map((one) => [one])] : [all];
  });
  return [[], ...lists];
}

/** The message that holds the last field of a path, and that field. */
function walk(request, path, createsParents) {
  let message = request;
  for (const [depth, name] of path.split(".").entries()) {
    const field = message.fields.find((field) => field.name === name);
    if (!field || field.fieldKind === "list" || field.fieldKind === "map") break;
    if (field.fieldKind !== "message") return [message, field];
    if (depth === path.split(".").length - 1) break;
    if (createsParents && !message.isSet(field)) message.set(field, reflect(field.message));
    message = message.get(field);
  }
  return [];
}

function sampleValue(field, text) {
  if (field.enum) return field.enum.values.at(-1).number;
  if (field.scalar === ScalarType.STRING) return text;
  if (field.scalar === ScalarType.BOOL) return true;
  return ScalarType[field.scalar].endsWith("64") ? 9007199254740993n : 7;
}

test("every RPC has its function, and without built-in rules each agrees with the oracle", async () => {
  const files = await evaluateAll(runs.plain.files);
  const { Routing } = loadFile(join(indexed(), "gen/routing.ts"));
  const services = [...registry].filter((type) => type.kind === "service");
  const counts = { rpcs: 0, explicit: 0, withHeader: 0 };
  const wrong = [];
  for (const service of services) {
    const name = `${service.file.name}-${service.name}_routing`;
    const [module, binary] = [files[`${name}.ts`], runCommonJs(runs.binary.files[`${name}.js`])];
    for (const method of service.methods) {
      const exported = `${method.name[0].toLowerCase()}${method.name.slice(1)}RoutingHeader`;
      const header = module[exported];
      expect(module[`${service.name}Routing`][`/${service.typeName}/${method.name}`]).toBe(header);
      const viaIndex = Routing[`/${service.typeName}/${method.name}`];
      const rule = ruleOf(method);
      let hasSent = false;
      for (const assignments of assignmentsFor(rule)) {
        const request = reflect(method.input, create(method.input));
        for (const [path, text] of assignments) {
          const [message, field] = walk(request, path, true);
          message?.set(field, sampleValue(field, text));
        }
        const expected = expectedHeader(rule, (path) => {
          const [message, field] = walk(request, path, false);
          return message?.isSet(field) ? String(message.get(field)) : undefined;
        });
        if (header(request.message) !== expected) wrong.push([String(method), assignments]);
        if (viaIndex(request.message) !== expected) wrong.push([String(method), "index"]);
        const bytes = toBinary(method.input, request.message);
        if (binary[exported](bytes) !== expected) wrong.push([String(method), bytes]);
        if (header(bytes) !== expected) wrong.push([String(method), "no option", bytes]);
        hasSent ||= expected !== undefined;
      }
      counts.rpcs++;
      counts.explicit += rule.routing ? 1 : 0;
      counts.withHeader += hasSent ? 1 : 0;
    }
  }
  expect(wrong).toEqual([]);
  expect(Object.keys(files)).toHaveLength(1966);
  expect(services).toHaveLength(1966);
  expect(Object.keys(Routing)).toHaveLength(13_458);
  expect(counts).toEqual({ rpcs: 13_458, explicit: 136, withHeader: 136 + 12_853 });
}, 600_000);

describe("with no option, a decoded request gives the header of messages=binary", () => {
  const proto = new CutDownProto();
  const samples = [];
  beforeAll(async () => {
    const files = await evaluateAll(runs.plain.files);
    for (const service of [...registry].filter((type) => type.kind === "service")) {
      const name = `${service.file.name}-${service.name}_routing`;
      const tables = [files[`${name}.ts`], runCommonJs(runs.binary.files[`${name}.js`])];
      for (const method of service.methods) {
        const [header, ofBytes] = tables.map(
          (module) => module[`${service.name}Routing`][`/${service.typeName}/${method.name}`],
        );
        const lists = assignmentsFor(ruleOf(method));
        const paths = lists.flat().map(([path]) => path);
        const type = proto.add(method.input, paths);
        // The empty request, and those of the first spelling.
        for (const assignments of lists.slice(0, 1 + (lists.length - 1) / 4)) {
          const request = reflect(method.input, create(method.input));
          for (const [path, text] of assignments) {
            const [message, field] = walk(request, path, true);
            // Some libraries hold a 64-bit integer as a number.
            const value = message && sampleValue(field, text);
            message?.set(field, typeof value === "bigint" ? 2n ** 40n : value);
          }
          const bytes = toBinary(method.input, request.message);
          samples.push({ method, type, bytes, header, expected: ofBytes(bytes) });
        }
      }
    }
  });

  const chosen =
    /^(protobuf-es|ts-proto .*(number|snakeToCamel)|protobuf-ts long_type_bigint|protobufjs reflection|proto-loader $|protoc-gen-es 1|thesayyn's protoc-gen-ts$|google-protobuf 3)/;
  const entries = [...libraries, ...variants, ...otherGenerators];
  test.each(entries.filter(({ title }) => chosen.test(title)))(
    "$title",
    ({ flags, prepare, open, title }) => {
      const { dir } = generate({ "apis.proto": proto.text("apis") }, { flags });
      // proto-loader's step only writes types.
      if (!title.startsWith("proto-loader")) prepare?.(dir, ["apis.proto"]);
      const formsOf = open(dir, "apis");
      const wrong = samples.filter(
        ({ type, bytes, header, expected }) => header(formsOf(type, bytes).decoded) !== expected,
      );
      expect(wrong.map(({ method }) => String(method))).toEqual([]);
      const routed = samples.filter(({ expected }) => expected).map(({ method }) => method);
      expect(new Set(routed).size).toBe(136 + 12_853);
    },
    300_000,
  );
});

test("the built-in rules change the functions of their 31 RPCs, and no other", () => {
  const [files, plain] = [runs.standard.files, runs.plain.files];
  const code = (text) => text.slice(text.indexOf("\n"));
  const changed = Object.keys(plain)
    .filter((name) => code(files[name]) !== code(plain[name]))
    .flatMap((name) => {
      const table = `${/(\w+)_routing/.exec(name)[1]}Routing`;
      const [after, before] = [files, plain].map((texts) => evaluate(texts[name])[table]);
      return Object.keys(before).filter((path) => String(before[path]) !== String(after[path]));
    });
  const expected = cases.map(({ rpc }) => `/${rpc.replace(/\.(?=\w+$)/, "/")}`);
  expect(new Set(changed)).toEqual(new Set(expected.filter((path) => !path.endsWith("/ReadRows"))));
  expect(changed).toHaveLength(16 + 15);
});

test("every module type-checks", () => {
  writeFiles(dir, inFolder("gen", runs.standard.files));
  expect(typeErrors(dir)).toEqual([]);
}, 600_000);

test("the index of all services type-checks, also under isolatedDeclarations", () => {
  const consumer = `
    import { Routing } from "./gen/routing.js";
    export const known: string | undefined =
      Routing["/google.pubsub.v1.Publisher/GetTopic"]({ topic: "t" });
    export const any = (path: string): string | undefined => Routing[path]?.({});`;
  const options = { ...withNodeTypes, isolatedDeclarations: true };
  expect(typeErrors(indexed(), { "consumer.ts": consumer }, options)).toEqual([]);
}, 600_000);

test("none of Google's annotations draws a warning", () => {
  const withoutNotes = ({ stderr }) => stderr.replace(/^\S+ note: .*\n( .*\n)*/gm, "");
  expect(Object.values(runs).map(withoutNotes)).toEqual(["", "", "", ""]);
});

test("only ListMuteConfigs draws notes, and Fleet Engine too without the built-in rules", () => {
  const noted = ({ stderr }) => stderr.match(/(?<= note: )[\w.]+/g);
  const ofSecurityCenter = Array(3).fill(
    "google.cloud.securitycenter.v2.SecurityCenter.ListMuteConfigs",
  );
  const ofFleetEngine = cases.map(({ rpc }) => rpc).filter((rpc) => rpc.startsWith("maps."));
  expect(noted(runs.standard)).toEqual(ofSecurityCenter);
  expect(noted(runs.plain).sort()).toEqual([...ofSecurityCenter, ...ofFleetEngine].sort());
});

test("for a name of each URL pattern, we send every key that an unanchored match gives", () => {
  const routing = registry.getExtension("google.api.routing");
  const methods = [...registry].flatMap((type) => type.methods ?? []);
  let compared = 0;
  for (const method of methods.filter((method) => hasOption(method, routing))) {
    const { file, name, typeName } = method.parent;
    const module = evaluate(runs.standard.files[`${file.name}-${name}_routing.ts`]);
    const variables = urlsOf(method)
      .join()
      .matchAll(/\{([\w.]+)=(.*?)\}/g);
    for (const [, path, pattern] of variables) {
      let count = 0;
      const value = pattern.replace(/\*\*?/g, () => `id-${++count}`);
      const request = reflect(method.input, create(method.input));
      const [message, field] = walk(request, path, true);
      message.set(field, value);
      const header = module[`${name}Routing`][`/${typeName}/${method.name}`](request.message);
      const expected = {};
      for (const { field, path_template } of ruleOf(method).routing) {
        if (field !== path) continue;
        const [key, captured] = capture(path_template || `{${field}=**}`, value, {
          anchored: false,
        });
        if (captured) expected[key] = captured;
      }
      const sent = Object.fromEntries(new URLSearchParams(header));
      expect(sent, `${method} with ${value}`).toMatchObject(expected);
      compared += Object.keys(expected).length;
    }
  }
  expect(compared).toBeGreaterThan(90);
});

test("the table of google=true has each service's host and scopes, as protobuf-es reads them", () => {
  const table = /^const googleServices.*? = (\[.*?^\]);/ms.exec(
    runs.indexed.files["routing_google.ts"],
  );
  const option = (service, name) => getOption(service, registry.getExtension(`google.api.${name}`));
  const rows = new Function(`return ${table[1]}`)();
  expect(rows).toHaveLength(1966);
  for (const { name, host, scopes } of rows) {
    const service = registry.getService(name);
    expect(host).toBe(option(service, "default_host"));
    expect(scopes.join()).toBe(option(service, "oauth_scopes").replace(/\s|,$/g, ""));
  }
});
