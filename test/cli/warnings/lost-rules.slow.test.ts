import { describe, expect, test } from "vitest";
import { perDirectory, protoOf, repository, template } from "../../support/repository.js";

const onInput = (filter) => `inputs: [{ directory: proto, ${filter} }]\n${template}`;

describe("a type filter", () => {
  test.each([
    [onInput("exclude_types: [google.api]"), [], "exclude_types: [google.api]"],
    [onInput("exclude_types: [google.api.RoutingParameter]"), [], "RoutingParameter"],
    [`${template}    exclude_types: [google.protobuf.MethodOptions]`, [], "MethodOptions"],
    [template, ["--exclude-type", "google.**"], "--exclude-type google.**"],
  ])("that takes the annotations draws a warning: %#", (text, args, filter) => {
    const { warnings } = repository({ "buf.gen.yaml": text }).check(args);
    expect(warnings).toEqual([expect.stringContaining(filter)]);
    expect(warnings[0]).toContain("the header of a.Shop.Get and 1 more");
  });

  test.each([
    [onInput("types: [a.Shop]"), []],
    [onInput("exclude_types: [google.api.http, b.Shop]"), []],
    // An input on the command line replaces those of the template.
    [onInput("exclude_types: [google.api]"), ["proto"]],
    [`${template}  - { local: protoc-gen-es, out: gen, exclude_types: [google.api] }`, []],
    ["version: v1\ntypes: { include: [a.Shop] }\nplugins: [{ name: routing, out: gen }]", []],
  ])("that leaves them draws none: %#", (text, args) => {
    const result = repository({ "buf.gen.yaml": text }).check(args);
    expect(result).toMatchObject({ status: 1, warnings: [] });
  });
});

describe("a routing selector", () => {
  const withRules = `${perDirectory}    opt: rules=r.yaml`;
  const protoc = ["--", "protoc", "-Iproto", "--routing_out=rules=r.yaml:gen", "a/a.proto"];
  const check = (selector, text, args, env) =>
    repository({
      "buf.yaml": "version: v2\nmodules: [{ path: proto }, { path: more }]",
      "more/c.proto": protoOf("c"),
      "buf.gen.yaml": text,
      "r.yaml": `routing:\n  rules:\n    - selector: ${selector}\n      routing_parameters: []`,
    }).check(args, env);

  test.each([[[]], [protoc]])("with a misspelt service draws a warning, under %j", (args) => {
    const { warnings, stdout } = check("a.Shops.Get", withRules, args, { GITHUB_ACTIONS: "true" });
    expect(warnings).toEqual([
      expect.stringMatching(
        /^warning: r\.yaml:3:17: .*"a\.Shops\.Get".*Did you mean "a\.Shop\.Get"/s,
      ),
    ]);
    expect(stdout).toMatch(/^::warning file=.*r\.yaml,line=3,/);
  });

  test.each([
    ["in another directory of the run", "b.Shop.Get", withRules, []],
    ["of a proto that protoc was not given", "b.Shop.Get", withRules, protoc],
    [
      "of another template's input",
      "b.Shop.Get",
      `inputs: [{ directory: more }]\n${withRules}`,
      [],
    ],
    ["in a narrowed run", "d.Shop.Get", withRules, ["--path", "proto/a"]],
  ])("for a service %s draws none", (_, selector, text, args) => {
    expect(check(selector, text, args)).toMatchObject({ status: 1, warnings: [] });
  });
});
