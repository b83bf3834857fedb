import { expect, test } from "vitest";
import { compile, generate } from "../../support/compile.js";
import { serviceOf } from "../../support/proto-text.js";

const proto = serviceOf([{ http: ["/{table_name}"] }]);
const http = "http:\n  rules:\n  - selector: test.Test.Call0\n    get: '/{app_profile_id}'\n";
const request = { tableName: "t", appProfileId: "p" };

test.each([
  ["no rules", "type: google.api.Service\nname: x.example.com\n", "table_name=t"],
  ["no rules, as JSON", '{"type": "google.api.Service"}', "table_name=t"],
  ["a quote that goes on in column 1", `documentation:\n  overview: 'one\ntwo.'\n${http}`],
  ["a double quote that does", `documentation:\n  a: "it\\'s\nhttp: no"\n  b: c\n${http}`],
  ["a list that does", `apis:\n  names: [a,\nb]#comment\n${http}`],
  ["an end marker", `---\n${http}---\n`],
  ["a no-break space in its prose", `documentation:\n  a: |\n    \u00a0x\n  \u00a0b: c\n${http}`],
])("a file with %s is read", (_, rules, header = "app_profile_id=p") => {
  const { load } = generate(proto, { rules, options: "strict=true" });
  expect(load().call0RoutingHeader(request)).toBe(header);
});

const routing =
  "routing:\n  rules:\n    - selector: test.Test.Call0\n      routing_parameters: []\n";

test.each([
  ["another type", "type: other\n", /1:1: error: the file has neither/],
  [
    "indentation by no-break spaces",
    routing.replace(/^ +/gm, (spaces) => "\u00a0".repeat(spaces.length)),
    /2:1: error: .*no-break space \(U\+00A0\)/,
  ],
  [
    "one such line",
    routing.replace("      routing", "    \u00a0 routing"),
    /4:5: error: .*U\+00A0/,
  ],
  ["such a line that parses", "routing:\n\u00a0\u00a0rules: []\n", /2:1: error: .*U\+00A0/],
  ["one after a colon", routing.replace("selector: ", "selector:\u00a0"), /3:16: error: .*U\+00A0/],
  ["a zero-width space", routing.replace("  rules", "  \u200brules"), /2:3: error: .*U\+200B/],
  [
    "an open quote in a rule",
    `${http.replace("Call0", "Call0\n    post: 'a")}`,
    /4:13: error: .*Missing closing/,
  ],
  [
    "an error after a lenient part",
    `a:\n  b: 'x\ny'\nhttp:\n  rules: 1\n`,
    /5:10: error: rules must be a list/,
  ],
  [
    "broken YAML after it",
    `a:\n  b: 'x\ny'\nhttp:\n  a: b: c\n`,
    /5:6: error: the file is not YAML/,
  ],
])("a file with %s is refused", (_, rules, message) => {
  const { status, stderr } = compile(proto, { rules });
  expect(stderr).toMatch(message);
  expect(status).not.toBe(0);
});
