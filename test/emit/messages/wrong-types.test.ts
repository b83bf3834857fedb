import { expect, test } from "vitest";
import { generate } from "../../support/compile.js";
import { rulesFileOf, serviceOf, templates } from "../../support/proto-text.js";

const hostile = "a/b&d=2 é";
const values = [
  new URL("x:a?c=1&d=2"),
  [hostile],
  ["a", "/", hostile],
  Object(hostile),
  Buffer.from(hostile),
  { length: 0, toString: () => hostile },
  { length: 3, slice: () => hostile, charCodeAt: () => 97, toString: () => hostile },
  hostile,
  -1e21,
];

const rules = [
  templates(undefined),
  templates("{k=*}/**", "{k=a/*}"),
  templates("a/{k=**}"),
  templates("{k=*}"),
  { routing: [{ field: "app_profile_id" }, { field: "table_name" }] },
  { routing: [{ field: "table_name", verbatim: true }] },
  { http: ["/v1/{table_name=a/*}"] },
  { http: ["/v1/{table_name=*/**}"] },
  { http: ["/v1/{id}/{page}/{kind}/{draft}"] },
];

test.each(["protobuf-es", "ts-proto", "protobuf-ts", "protobufjs"])(
  "with %s, no value of any type adds a key or goes out unencoded",
  (library) => {
    const { TestRouting } = generate(serviceOf(rules.map(() => ({}))), {
      options: `messages=${library}`,
      rules: JSON.stringify(rulesFileOf(rules)),
    }).load();
    const headers = values.flatMap((value) =>
      Object.values(TestRouting).map((header) => {
        try {
          return header({ tableName: value, id: value, page: value, kind: value, draft: value });
        } catch {
          // An interceptor then sends no header.
          return undefined;
        }
      }),
    );
    const pairs = headers.flatMap((header) => header?.split("&") ?? []);
    expect(pairs.length).toBeGreaterThan(30);
    for (const pair of pairs) expect(pair).toMatch(/^(k|table_name|id|page|kind|draft)=[!-~]*$/);
  },
);
