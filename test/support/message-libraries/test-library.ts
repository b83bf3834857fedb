import { fromJson, toBinary } from "@bufbuild/protobuf";
import { beforeAll, expect, test } from "vitest";
import { describeProto, evaluate, generate } from "../compile.js";
import { typeErrors } from "../type-check.js";
import { schemas } from "./schemas.js";

/** Declares the tests of an entry like those of libraries.ts. */
export function testLibrary({ options, flags, lacks = [], prepare, open, types }) {
  const supported = schemas.filter(({ name }) => !lacks.includes(name));
  let generated;
  beforeAll(() => {
    const protos = Object.fromEntries(
      supported.map(({ name, source }) => [`${name}.proto`, source]),
    );
    generated = generate(protos, { options, flags, rules: supported.map(({ rules }) => rules) });
    prepare?.(generated.dir, Object.keys(protos));
  });

  test.each(supported)("gives the table's headers in $name", ({ name: file, rpcs }) => {
    const registry = describeProto(generated.dir, `${file}.proto`);
    const module = evaluate(generated.files[`${file}-Test_routing.ts`]);
    const formsOf = open(generated.dir, file);
    for (const [index, { input, cases }] of rpcs.entries()) {
      const schema = registry.getMessage(`${file}.${input}`);
      for (const [request, header, { needs } = {}] of cases) {
        if (lacks.includes(needs)) continue;
        const bytes = toBinary(schema, fromJson(schema, request));
        for (const [form, message] of Object.entries(formsOf(input, bytes))) {
          const title = `${form} ${JSON.stringify(request)}`;
          expect.soft(module[`call${index}RoutingHeader`](message), title).toBe(header);
        }
      }
    }
  });

  if (types) {
    test("has types that the functions take without a cast", () => {
      const calls = supported.flatMap(({ name: file, rpcs }) => [
        `import * as ${file} from "./gen/${file}-Test_routing.js";`,
        ...rpcs.flatMap(({ input }, index) => [
          `${file}.call${index}RoutingHeader({});`,
          ...types(file, input).map(
            (type) => `${file}.call${index}RoutingHeader(make<${type}>());`,
          ),
        ]),
      ]);
      // A type that failed to resolve would be `any`, and pass for anything.
      const make = "declare function make<T>(): 0 extends 1 & T ? false : T;";
      expect(typeErrors(generated.dir, { "consumer.ts": [make, ...calls].join("\n") })).toEqual([]);
    });
  }
}
