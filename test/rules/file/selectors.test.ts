import { expect, test } from "vitest";
import { compile } from "../../support/compile.js";
import { serviceOf, templates } from "../../support/proto-text.js";

const proto = serviceOf([templates("{k}")]);
const off = (selector) =>
  JSON.stringify({ routing: { rules: [{ selector, routing_parameters: [] }] } });

test.each([
  ["test.Tests.Call0", "test.Test.Call0"],
  ["test.Tests.*", "test.Test.*"],
  ["test.Test", "test.Test.*"],
])("with the index, the selector %s is an error that suggests %s", (selector, meant) => {
  const { status, stderr } = compile(proto, { rules: off(selector), options: "index=true" });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/rules\.yaml:1:\d+: error: the selector names no service/),
  ]);
  expect(stderr).toContain(`Did you mean "${meant}"?`);
  expect(compile(proto, { rules: off(selector) }).status).toBe(0);
});

test.each(["other.Test.Call0", "other.*", "test.v2.Test.Call0", "google.api.Absent.Get"])(
  "the selector %s is outside the run's packages, and passes",
  (selector) => {
    const options = "index=true,strict=true";
    expect(compile(proto, { rules: off(selector), options })).toMatchObject({
      status: 0,
      stderr: "",
    });
  },
);

test("an http selector with a misspelt RPC is an error, but not in a service configuration", () => {
  const http = { rules: [{ selector: "test.Test.Cal0", get: "/{id}" }] };
  const { status, stderr } = compile(proto, { rules: JSON.stringify({ http }) });
  expect([status, stderr]).toEqual([1, expect.stringContaining('Did you mean "test.Test.Call0"?')]);
  const rules = JSON.stringify({ type: "google.api.Service", http });
  expect(compile(proto, { rules })).toMatchObject({ status: 0, stderr: "" });
});
