import { join } from "node:path";
import { create, ScalarType, toBinary } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate as explain } from "../../../src/cli/explain/evaluate.js";
import { parseOptions } from "../../../src/plugin/options/options.js";
import { readRulesFiles } from "../../../src/rules/file/rules-file.js";
import { readRules } from "../../../src/rules/read-rules.js";
import builtinCases from "../../google/cases.json";
import { template, valueFor } from "../../support/arbitraries.js";
import { describeProto, evaluate, generate, readRegistry } from "../../support/compile.js";
import { messages, rulesFileOf, serviceOf } from "../../support/proto-text.js";
import { googleProtos } from "../../support/tools.js";

const strings = ["table_name", "app_profile_id", "book.author_name", "isbn", "title"];
const integers = ["id", "page", "kind", "draft"];
const matching = fc.record({ field: fc.constantFrom(...strings), path_template: template() });
const whole = fc.record({
  field: fc.constantFrom(...strings, ...integers),
  path_template: fc.constantFrom(undefined, "{k=**}"),
  send_default: fc.boolean(),
  verbatim: fc.boolean(),
});
const routing = (parameter) => fc.record({ routing: fc.array(parameter, { maxLength: 5 }) });
const http = fc
  .subarray([...strings, ...integers, "ratio"])
  .map((fields) => ({ http: [`/v1/${fields.map((field) => `{${field}=a/*}`).join("/")}`] }));

function valuesOf({ field: { leaf }, template }) {
  if (leaf.scalar === ScalarType.STRING)
    return valueFor(template.text).map((v) => v.toWellFormed());
  if (leaf.scalar === ScalarType.BOOL) return fc.boolean();
  if (leaf.scalar === ScalarType.FLOAT) return fc.constantFrom(0, -0, 0.1, Number.NaN);
  return fc.constantFrom(0, 1, -7).map(leaf.scalar === ScalarType.INT64 ? BigInt : Number);
}

function requestsFor({ method, parameters }) {
  const values = parameters.map((one) => fc.option(valuesOf(one), { freq: 3 }));
  return fc.tuple(...values).map((chosen) => {
    const request = reflect(method.input, create(method.input));
    for (const [index, { field }] of parameters.entries()) {
      if (chosen[index] === null) continue;
      let message = request;
      for (const parent of field.parents) {
        if (!message.isSet(parent)) message.set(parent, reflect(parent.message));
        message = message.get(parent);
      }
      message.set(field.leaf, chosen[index]);
    }
    return request;
  });
}

/** Gives the sources and outcomes that it met. */
function expectAgreement({ dir, files }, registry, names, rulesFiles, isBinary) {
  const { services } = readRules(
    names.map((name) => registry.getFile(name)),
    [...registry.files],
    { builtinRules: true },
    readRulesFiles(rulesFiles.map((name) => join(dir, name))),
  );
  const met = new Set();
  for (const { service, rules } of services) {
    const module = evaluate(files[`${service.file.name}-${service.name}_routing.ts`]);
    for (const [seed, rule] of rules.entries()) {
      const header = module[`${service.name}Routing`][`/${service.typeName}/${rule.method.name}`];
      const options = parseOptions(`messages=${isBinary ? "binary" : "protobuf-es"}`);
      const agrees = fc.property(requestsFor(rule), (request) => {
        const explained = explain(rule, request, options);
        const { desc, message } = request;
        expect(explained.header).toBe(header(isBinary ? toBinary(desc, message) : message));
        for (const { parameter, outcome } of explained.results) {
          met.add(parameter.origin.source).add(outcome);
        }
      });
      fc.assert(agrees, { seed, numRuns: 30 });
    }
  }
  return met;
}

test.each(["protobuf-es", "binary"])("annotations and rules files, with messages=%s", (library) => {
  const sample = (rule, seed) => fc.sample(rule, { seed, numRuns: 200 });
  const annotations = sample(fc.oneof(routing(matching), http), 1);
  const inFile = sample(fc.oneof(fc.constant({}), routing(fc.oneof(matching, whole)), http), 2);
  const types = messages.replace("repeated string tags", "float ratio");
  const generated = generate(serviceOf(annotations, types), {
    options: `messages=${library}`,
    rules: JSON.stringify(rulesFileOf(inFile)),
  });
  const registry = describeProto(generated.dir);
  expect(
    expectAgreement(generated, registry, ["test.proto"], ["rules.yaml"], library === "binary"),
  ).toEqual(new Set(["routing", "http", "file", "won", "overridden", "no match", "empty"]));
});

test("built-in rules", () => {
  const names = [...new Set(builtinCases.map(({ file }) => file))];
  const flags = [`-I${googleProtos}`, "--include_imports", "-oset.binpb", ...names];
  const generated = generate({}, { flags });
  const registry = readRegistry(join(generated.dir, "set.binpb"));
  expect(expectAgreement(generated, registry, names, [], false)).toContain("builtin");
});
