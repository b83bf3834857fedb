// A rule that does nothing is never silent.
import { describe, expect, test } from "vitest";
import { compile, evaluate, generate } from "../../support/compile.js";
import { imports, rpc } from "../../support/proto-text.js";

const proto = `syntax = "proto3"; package t.v1; ${imports}
  service S { ${rpc("A", { input: "ByTenant" })} ${rpc("B", { input: "ByRegion" })} }
  service Admin { ${rpc("C", { input: "ByZone" })} }
  message ByTenant { string tenant = 1; string reason = 2; }
  message ByRegion { string tenant = 1; string region = 2; repeated string tags = 3; }
  message ByZone { string tenant = 1; string zone = 2; }`;

const rule = (selector, ...fields) => ({
  selector,
  routing_parameters: fields.map((field) => ({ field })),
});
const routing = (...rules) => JSON.stringify({ routing: { rules } });
const http = (selector, more) =>
  JSON.stringify({ ...more, http: { rules: [{ selector, get: "/{tenant}" }] } });
const said = (rules, options = "") => compile(proto, { rules, options }).stderr;

function headersWith(rules) {
  const { files } = generate(proto, { rules, options: "strict=true" });
  return ["S", "Admin"]
    .flatMap((name) => Object.values(evaluate(files[`test-${name}_routing.ts`])[`${name}Routing`]))
    .map((header) => header({ tenant: "x" }));
}

describe("a parameter that no RPC of its wildcard can take", () => {
  test("is a warning with the nearest field of all their requests", () => {
    const rules = routing(rule("t.v1.S.*", "tenant", "regoin"));
    expect(said(rules)).toMatch(
      /^rules\.yaml:1:\d+: warning: t\.v1\.S\.\*: .*"regoin".*\n.*\n.*\n {2}Did you mean "region"\?\n$/,
    );
    expect(compile(proto, { rules, options: "strict=true" }).status).toBe(1);
  });

  test("gives the cause if a request has the field, but cannot send it", () => {
    expect(said(routing(rule("t.v1.S.*", "tenant", "tags")))).toContain('field "tags" is repeated');
  });

  test.each(["t.v1.*", "*", "t.v1.S.*, u.v1.S.*", "t.v1.S.*, t.v1.Admin.*, t.*"])(
    "is known for %s only with the index",
    (selector) => {
      const rules = routing(rule(selector, "tenant", "regoin"));
      expect(said(rules)).toBe("");
      expect(said(rules, "index=true").match(/warning: .*"regoin"/g)).toHaveLength(1);
    },
  );

  test("is explained by the request in which its path leads furthest", () => {
    const nested = proto
      .replace("string reason = 2;", "ByZone place = 2;")
      .replace("tags", "plaec");
    const rules = routing(rule("t.v1.S.*", "tenant", "place.zzoonnee"));
    expect(compile(nested, { rules }).stderr).toContain('t.v1.ByZone has no field "zzoonnee"');
  });

  test.each([rule("t.v1.S.*", "tenant", ""), rule("t.v1.S.A", "regoin")])(
    "draws no warning beside an error, as in %j",
    (faulty) => {
      expect(said(routing(faulty)).match(/ (error|warning): /g)).toEqual([" error: "]);
    },
  );

  test("may be for another selector of the same rule", () => {
    expect(said(routing(rule("t.v1.S.*, t.v1.Admin.*", "tenant", "zone")))).toBe("");
  });
});

describe("a wildcard that a later one covers", () => {
  const [narrow, wide] = [rule("t.v1.Admin.*"), rule("*", "tenant")];

  test("is a warning that says to move it down, and the last one still wins", () => {
    const { stderr, files } = generate(proto, { rules: routing(narrow, wide) });
    expect(stderr).toMatch(
      /^rules\.yaml:1:\d+: warning: t\.v1\.Admin\.\*: .*never.*\n {2}Move .*\n$/,
    );
    const { cRoutingHeader } = evaluate(files["test-Admin_routing.ts"]);
    expect(cRoutingHeader({ tenant: "x" })).toBe("tenant=x");
    expect(headersWith(routing(wide, narrow))).toEqual(["tenant=x", "tenant=x", undefined]);
  });

  test("is found across files, and is not one that only begins alike", () => {
    expect(said([routing(narrow), routing(wide)])).toMatch(/^rules\.yaml:.* rules2\.yaml:1:/);
    expect(said(routing(narrow, rule("t.v1.Ad.*"), rule("t.v1.S.*")))).toBe("");
  });
});

test.each(["t.v1.*", "*", "t.v1.S.*", "t.v1.S.A, t.*"])(
  "%s under http is an error, but not in a service configuration",
  (selector) => {
    const { status, stderr } = compile(proto, { rules: http(selector) });
    expect([status, stderr.match(/error: .*/g)]).toEqual([
      1,
      ["error: an http rule takes no wildcard"],
    ]);
    expect(said(http(selector, { type: "google.api.Service" }), "strict=true")).toBe("");
  },
);

describe("selectors with commas between them", () => {
  test.each([
    ["http", http("t.v1.S.A, t.v1.Admin.C")],
    ["a service configuration", http("t.v1.S.A,t.v1.Admin.C", { type: "google.api.Service" })],
    ["routing", routing(rule("t.v1.S.A ,\n t.v1.Admin.C", "tenant"))],
    ["routing, with a wildcard", routing(rule("t.v1.Admin.*, t.v1.S.A", "tenant"))],
  ])("each count in %s", (_, rules) => {
    expect(headersWith(rules)).toEqual(["tenant=x", undefined, "tenant=x"]);
  });

  test.each([
    [http("t.v1.S.A, t.v1.S.X"), 't.v1.S has no RPC "X"'],
    [routing(rule("t.v1.S.A, t.v1.S.X")), 't.v1.S has no RPC "X"'],
    [routing(rule("t.v1.S.*, t.v1.S/A")), "selector is not the full name of an RPC"],
    [routing(rule("t.v1.S.A,")), "selector is not the full name of an RPC"],
  ])("are each checked in %s", (rules, cause) => {
    expect(said(rules).match(/(?<=error: ).*/g)).toEqual([cause]);
  });
});

describe("with the index, a wildcard below a package of the run", () => {
  test.each(["t.v1.internal.*", "t.v1.v2.*"])("may be a package outside it, as %s", (selector) => {
    expect(said(routing(rule(selector)), "index=true,strict=true")).toBe("");
  });

  test.each(["t.v1.Internal.*", "t.v1.admin.*", "t.v1.amdin.*"])(
    "is an error if it looks like a service, as %s",
    (selector) => {
      expect(said(routing(rule(selector)), "index=true")).toContain("error: the selector names no");
    },
  );

  test("is not taken for a service of another package", () => {
    const other = 'syntax = "proto3"; package u; service Internal {}';
    const settings = { rules: routing(rule("t.v1.internal.*")), options: "index=true" };
    expect(compile({ "t.proto": proto, "u.proto": other }, settings).stderr).toBe("");
  });

  test("is ignored if the protos have no package, since any package is then below theirs", () => {
    const rules = routing(rule("Other.*"));
    const bare = proto.replace("package t.v1;", "");
    expect(compile(bare, { rules, options: "index=true,strict=true" }).stderr).toBe("");
  });
});
