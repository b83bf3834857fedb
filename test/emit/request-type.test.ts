import { expect, test } from "vitest";
import { generate, otherPlugin } from "../support/compile.js";
import { serviceOf } from "../support/proto-text.js";
import { typeErrors } from "../support/type-check.js";

const rules = [
  { routing: [{ field: "table_name" }, { field: "book.author_name" }, { field: "isbn" }] },
  { http: ["/v1/{id}/{page}/{kind}/{draft}"] },
  {},
];

test("takes messages, init objects and wider literals, and no field of the wrong type", () => {
  const { dir } = generate(serviceOf(rules), { flags: otherPlugin("es", "gen", "target=ts") });
  const consumer = `
    import { create, type MessageInitShape } from "@bufbuild/protobuf";
    import { Kind, RequestSchema } from "./gen/test_pb.js";
    import {
      call0RoutingHeader as strings,
      call1RoutingHeader as scalars,
      call2RoutingHeader as none,
      TestRouting,
    } from "./gen/test-Test_routing.js";

    declare const init: MessageInitShape<typeof RequestSchema>;
    interface Unrelated { other: number }
    declare const unrelated: Unrelated;

    for (const header of [strings, scalars, none]) {
      const result: string | undefined = header(create(RequestSchema));
      void result;
      header(init);
      header(unrelated);
      header({});
      header({ tags: ["only other fields"] });
    }
    strings({ tableName: "t", more: 1, book: { authorName: "a", more: 1 } });
    strings({ tableName: undefined, lookup: { case: "title", value: "t" } });
    scalars({ id: 1n, page: 1, kind: Kind.NOVEL, draft: true, tableName: 5 });
    ({ ...TestRouting })["/test.Test/Call0"]({ tableName: "t" });

    // @ts-expect-error
    strings({ tableName: 1 });
    // @ts-expect-error
    strings({ book: { authorName: 1 } });
    // @ts-expect-error
    strings({ book: "a" });
    // @ts-expect-error
    strings({ isbn: 1 });
    // @ts-expect-error
    strings("projects/p");
    // @ts-expect-error
    scalars({ id: true });
    // @ts-expect-error
    scalars({ page: "1" });
    // @ts-expect-error
    scalars({ draft: 1 });
    // @ts-expect-error
    TestRouting["/test.Test/Call0"]({ tableName: 1 });
    // @ts-expect-error
    export const always: string = strings({});
  `;
  expect(typeErrors(dir, { "consumer.ts": consumer })).toEqual([]);
});

test.each([
  ["messages=protobuf-es", (value) => `{ case: "isbn", value: ${value} }`],
  ["messages=protobuf-ts", (value) => `{ oneofKind: "isbn", isbn: ${value} }`],
  ["messages=ts-proto,oneof=unions", (value) => `{ $case: "isbn", isbn: ${value} }`],
])("with %s, a oneof has one form, and the value of its case is checked", (options, union) => {
  const { dir } = generate(serviceOf(rules), { options });
  const consumer = `
    import { call0RoutingHeader as header } from "./gen/test-Test_routing.js";
    header({ lookup: ${union('"1"')} });
    // @ts-expect-error
    header({ lookup: ${union(1)} });`;
  expect(typeErrors(dir, { "consumer.ts": consumer })).toEqual([]);
});
