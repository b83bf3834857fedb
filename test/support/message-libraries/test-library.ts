import { fromJson, toBinary } from "@bufbuild/protobuf";
import { beforeAll, expect, test } from "vitest";
import { describeProto, evaluate, generate } from "../compile.js";
import { typeErrors } from "../type-check.js";
import { schemas } from "./schemas.js";

/** Declares the tests of an entry like those of generators.ts: with no option, and with each of its `options`. */
export function testLibrary({ options = [], flags, lacks = [], prepare, open, types, ...entry }) {
  const supported = schemas.filter(({ name }) => !lacks.includes(name));
  const protos = Object.fromEntries(supported.map(({ name, source }) => [`${name}.proto`, source]));
  const rules = supported.map(({ rules }) => rules);
  const settings = [...(entry.needsOptions ? [] : [""]), ...[options].flat()];
  let dir;
  let modules;
  beforeAll(() => {
    const runs = settings.map((options, index) =>
      generate(protos, { options, rules, flags: index === 0 ? flags : [] }),
    );
    dir = runs[0].dir;
    modules = runs.map(({ files }) => files);
    prepare?.(dir, Object.keys(protos));
  });

  test.each(supported)("gives the table's headers in $name", ({ name: file, rpcs }) => {
    const registry = describeProto(dir, `${file}.proto`);
    const formsOf = open(dir, file);
    for (const [run, options] of settings.entries()) {
      const module = evaluate(modules[run][`${file}-Test_routing.ts`]);
      const lacked = options === "" ? [...lacks, ...(entry.lacksWithNoOption ?? [])] : lacks;
      for (const [index, { input, cases }] of rpcs.entries()) {
        const schema = registry.getMessage(`${file}.${input}`);
        for (const [request, header, { needs } = {}] of cases) {
          if (lacked.includes(needs)) continue;
          const bytes = toBinary(schema, fromJson(schema, request));
          for (const [form, message] of Object.entries(formsOf(input, bytes))) {
            const title = `${options || "no option"}: ${form} ${JSON.stringify(request)}`;
            expect.soft(module[`call${index}RoutingHeader`](message), title).toBe(header);
          }
        }
      }
    }
  });

  if (types) {
    test("has types that the functions take without a cast", () => {
      // A type that failed to resolve would be `any`, and pass for anything.
      const calls = ["declare function make<T>(): 0 extends 1 & T ? false : T;"];
      const files = {};
      for (const run of settings.keys()) {
        for (const { name: file, rpcs } of supported) {
          const module = `${file}_${run}`;
          files[`${module}.ts`] = modules[run][`${file}-Test_routing.ts`];
          calls.push(`import * as ${module} from "./${module}.js";`);
          for (const [index, { input }] of rpcs.entries()) {
            const requests = ["{}", ...types(file, input).map((type) => `make<${type}>()`)];
            calls.push(...requests.map((one) => `${module}.call${index}RoutingHeader(${one});`));
          }
        }
      }
      expect(typeErrors(dir, { ...files, "consumer.ts": calls.join("\n") })).toEqual([]);
    });
  }
}
