import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { plainNames } from "../../../templates/names.js";
import { valueFor } from "../../support/arbitraries.js";
import { generate } from "../../support/compile.js";
import { percentEncode } from "../../support/oracle.js";
import { serviceOf } from "../../support/proto-text.js";
import { typeErrors } from "../../support/type-check.js";

const implicit = (pattern, field = "table_name") => ({ http: [`/v1/{${field}=${pattern}}:go`] });
const whole = (value) => (value ? `table_name=${percentEncode(value)}` : undefined);

const segment = fc.constantFrom("*", "*", "a", "ab", "pairs", "paths", "a:b", "é", "$'`\\", "a%2F");
const patterns = [
  "projects/*/instances/*/tables/*",
  "projects/*/settings",
  "*/*/sinks/*",
  "projects/*/documents/**",
  "projects/*/databases/*",
  "a.b/*/(c)+/*/[d|e]?/^f",
  "a/b",
  "**",
  "a/**",
  "*/**",
  "projects/*/databases/*/documents/*/**",
  // No valid path_template, which does not matter to a URL variable.
  "a/**/b",
  "a//*",
  "a/*/",
  "a/b*",
  "a b/*",
  ...fc
    .sample(fc.array(segment, { minLength: 2, maxLength: 6 }), { seed: 4222, numRuns: 150 })
    .map((segments) => segments.join("/")),
];

/** The value, and all that differ from it by a cut, or by one character lost, added or replaced. */
function neighbours(value) {
  return Array.from({ length: value.length + 1 }, (_, at) => {
    const [before, after] = [value.slice(0, at), value.slice(at)];
    const edits = ["", "/", "x", "(", "%", " ", "é", "\ud800"].flatMap((text) => [
      before + text + after,
      before + text + after.slice(1),
    ]);
    return [before, after, ...edits];
  }).flat();
}

describe.each(["speed", "size"])("optimize=%s", (optimize) => {
  test("a value is sent whole, whether it fits its pattern, nearly fits or does not", () => {
    const rules = patterns.map((pattern) => implicit(pattern));
    const generated = generate(serviceOf(rules), { options: `optimize=${optimize}` });
    const module = generated.load();
    const wrong = patterns.flatMap((pattern, index) =>
      [
        ...["", "x", "my-id_1.~", "(default)"].flatMap((id) =>
          neighbours(pattern.replaceAll("*", id)),
        ),
        ...fc.sample(valueFor(`{k=${pattern}}`), { seed: index, numRuns: 50 }),
        undefined,
        null,
      ]
        .filter(
          (value) => module[`call${index}RoutingHeader`]({ tableName: value }) !== whole(value),
        )
        .map((value) => [pattern, value]),
    );
    expect(wrong).toEqual([]);
    expect(typeErrors(generated.dir)).toEqual([]);
  });
});

test("RPCs share the fast path of a pattern, whatever their keys, and size leaves it out", () => {
  const proto = serviceOf([
    implicit("shelves/*/books/*"),
    implicit("shelves/*/books/*", "book.author_name"),
    { http: ["/v1/{app_profile_id}/{table_name=shelves/*}"] },
  ]);
  const [speed, size] = ["", "optimize=size"].map((options) => generate(proto, { options }));
  const fastPaths = ({ source }) => source.match(/(?<=^\/\/ .*fastest for ).*/gm);
  expect(fastPaths(speed)).toEqual(["shelves/*/books/*", "shelves/*"]);
  expect(fastPaths(size)).toBeNull();
  for (const module of [speed.load(), size.load()]) {
    expect(module.call1RoutingHeader({ book: { authorName: "shelves/1/books/2" } })).toBe(
      "book.author_name=shelves%2F1%2Fbooks%2F2",
    );
    expect(module.call2RoutingHeader({ appProfileId: "p", tableName: "shelves/1" })).toBe(
      "app_profile_id=p&table_name=shelves%2F1",
    );
  }
});

test("each URL of an RPC has a fast path, and a value is sent whole whichever it fits", () => {
  const urls = ["a/*/b/*", "a/*/c/*/b/*", "*/*/d/*", "a/*/e/**", "a/*/b/*", "f/*/d/*"];
  const { source, load } = generate(
    serviceOf([{ http: urls.flatMap((one) => implicit(one).http) }]),
  );
  // The last two could never be reached.
  expect(source.match(/(?<=fastest for )\S+$/gm)).toEqual(urls.slice(0, -2));
  const { call0RoutingHeader } = load();
  const values = urls.flatMap((pattern) =>
    ["x", "(default)", "x/y"].flatMap((id) => neighbours(pattern.replace(/\*+/g, id))),
  );
  for (const tableName of [...values, `a/x/e/${"y/".repeat(3000)}`, "y/".repeat(3000)]) {
    expect(call0RoutingHeader({ tableName })).toBe(whole(tableName));
  }
});

test("a fast path's RegExp is anchored, has no flag, and repeats only the characters of an ID", () => {
  const { source } = generate(serviceOf(patterns.map((pattern) => implicit(pattern))));
  const given = source.match(/(?<=plainNames\(\s*").*(?=")/g);
  expect(given.length).toBeGreaterThan(15);
  for (const pattern of given) {
    const withoutText = String(plainNames(pattern))
      .replaceAll("(?:\\(default\\)|[\\w.~-]+)", "")
      .replace("[\\w.~/-]*$", "$")
      .replace(/\\\/|\w/g, "");
    expect(withoutText, pattern).toBe("/^$/");
  }
});

test("an RPC with a thousand URLs has fast paths for the first six", () => {
  const urls = Array.from({ length: 1000 }, (_, n) => `/v1/{table_name=a${n}/*}`);
  const { source, load } = generate(serviceOf([{ http: urls }]));
  expect(source.match(/fastest for a\d/g)).toHaveLength(6);
  expect(load().call0RoutingHeader({ tableName: "a999/x" })).toBe("table_name=a999%2Fx");
});

test("a field that any name may fill takes the path for names, and not that for IDs", () => {
  expect(generate(serviceOf([implicit("**")])).source).toContain('namePair("table_name="');
});
