import { describe, expect, test } from "vitest";
import { compile, generate } from "../support/compile.js";
import { serviceOf, templates } from "../support/proto-text.js";
import { typeErrors } from "../support/type-check.js";

const types = `message Request {
  string table_name = 1;
  Request next = 2;
  oneof pick { Request picked = 3; string other = 4; }
}`;

const nested = (depth, wrap) => (depth === 1 ? { tableName: "x" } : wrap(nested(depth - 1, wrap)));
const deepRule = (name) => (depth) => ({
  routing: [{ field: `${`${name}.`.repeat(depth - 1)}table_name`, path_template: "{k}" }],
});
const manyTemplates = (count, make) =>
  templates(...Array.from({ length: count }, (_, n) => make(n)));

describe.each([
  {
    name: "wildcards",
    // TypeScript gives up on the control flow of a function with 2,000 checks.
    exceedsTypeScript: true,
    limit: 4096,
    message: "limit of 4,096 characters",
    rule: (length) =>
      templates(`${`{k=${"*/".repeat((length >> 1) - 3)}`.padEnd(length - 1, "z")}}`),
    request: { tableName: `${"a/".repeat(2045)}zz` },
    header: `k=${"a%2F".repeat(2045)}zz`,
  },
  {
    name: "characters outside the BMP",
    limit: 4096,
    message: "limit of 4,096 characters",
    rule: (length) => templates(`${"😀".repeat(length - 4)}/{k}`),
    request: { tableName: `${"😀".repeat(4092)}/x` },
    header: "k=x",
  },
  {
    name: "parameters of one key",
    limit: 256,
    message: "limit of 256",
    rule: (count) => manyTemplates(count, (n) => `a${n}/{k}`),
    request: { tableName: "a0/x" },
    header: "k=x",
  },
  {
    name: "keys",
    limit: 256,
    message: "limit of 256",
    rule: (count) => manyTemplates(count, (n) => `a${n}/{k${n}}`),
    request: { tableName: "a255/x" },
    header: "k255=x",
  },
  {
    name: "nested fields",
    limit: 64,
    message: "limit of 64 fields",
    rule: deepRule("next"),
    request: nested(64, (next) => ({ next })),
    header: "k=x",
  },
  {
    name: "nested oneofs",
    limit: 64,
    message: "limit of 64 fields",
    rule: deepRule("picked"),
    request: nested(64, (value) => ({ pick: { case: "picked", value } })),
    header: "k=x",
  },
])("$name", ({ limit, message, rule, request, header, exceedsTypeScript }) => {
  test("work at the limit, and the output grows linearly", () => {
    const full = generate(serviceOf([rule(limit)], types));
    expect(full.load().call0RoutingHeader(request)).toBe(header);
    const quarter = generate(serviceOf([rule(limit / 4)], types));
    expect(typeErrors(exceedsTypeScript ? quarter.dir : full.dir)).toEqual([]);
    // A little over four, since numbered names get longer.
    expect(full.source.length / quarter.source.length).toBeLessThan(4.4);
  });

  test.each([1, 10 * limit])("are refused at %i over it, in a short message", (excess) => {
    const { status, stderr } = compile(serviceOf([rule(limit + excess)], types));
    expect(stderr).toContain(message);
    expect(stderr.length).toBeLessThan(800);
    expect(stderr).not.toContain("\ufffd");
    expect(status).not.toBe(0);
  });
});
