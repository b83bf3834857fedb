import { expect, test } from "vitest";
import { compile } from "../support/compile.js";
import { imports, rpc, templates } from "../support/proto-text.js";
import { emptyFolder } from "../support/workspace.js";

const sound = rpc("Get", templates("{k}"));
const own =
  'syntax = "proto3"; package own; import "lib.proto"; service Own { rpc Get(lib.Request) returns (lib.Request); }';

function importing(rpcs, rules, options = "index=true") {
  const dir = emptyFolder({
    "lib.proto": `syntax = "proto3"; package lib; ${imports}
      service Lib { ${rpcs} } message Request { string table_name = 1; }`,
  });
  return compile(own, {
    options,
    flags: [`-I${dir}`],
    rules: rules ? JSON.stringify({ routing: { rules } }) : [],
  });
}

test("a fault in an imported proto is a note, and leaves its whole service without a module", () => {
  expect(importing(sound).files).toHaveProperty(["lib-Lib_routing.ts"]);
  const faulty = rpc("List", templates("{a}/{b}"));
  const { status, stderr, files } = importing(sound + faulty, undefined, "index=true,strict=true");
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^lib\.proto:.* note: lib\.Lib\.List/),
  ]);
  expect(files).toHaveProperty(["routing.ts"]);
  expect(files).not.toHaveProperty(["lib-Lib_routing.ts"]);
});

test.each([
  ["field", "lib.Lib.Get", { field: "tabel_name" }, 'Did you mean "table_name"?'],
  ["RPC", "lib.Lib.Gett", { field: "table_name" }, 'Did you mean "lib.Lib.Get"?'],
  ["template", "lib.Lib.Get", { field: "table_name", path_template: "a/*" }, "has no variable"],
])(
  "a wrong %s in a rules file is an error for an imported service too",
  (_, selector, one, says) => {
    const { status, stderr, files } = importing(sound, [{ selector, routing_parameters: [one] }]);
    expect([status, files]).toEqual([1, {}]);
    expect(stderr).toMatch(/rules\.yaml:1:\d+: error: /);
    expect(stderr).toContain(says);
  },
);

test("and a warning about a rules file stays a warning", () => {
  const routing_parameters = [{ field: "table_name" }, { field: "regoin" }];
  const { stderr } = importing(rpc("Get", {}), [{ selector: "lib.Lib.*", routing_parameters }]);
  expect(stderr).toMatch(/^rules\.yaml:1:\d+: warning: lib\.Lib\.\*: .*"regoin"/);
  const twice = [{ field: "table_name" }, { field: "table_name" }];
  expect(importing(sound, [{ selector: "lib.Lib.Get", routing_parameters: twice }]).stderr).toMatch(
    /^rules\.yaml:1:\d+: warning: .*can never win/,
  );
});

test("without the index, an imported service is outside the run, and its rules are ignored", () => {
  const rules = [{ selector: "lib.Lib.*", routing_parameters: [{ field: "regoin" }] }];
  expect(importing(sound, rules, "strict=true")).toMatchObject({ status: 0, stderr: "" });
});
