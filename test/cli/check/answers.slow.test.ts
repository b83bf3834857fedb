import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../support/compile.js";
import { serviceOf, templates } from "../../support/proto-text.js";
import {
  perDirectory,
  protoOf,
  repository,
  repositoryAfter,
  template,
} from "../../support/repository.js";
import { buf, pluginPath, protoc, root } from "../../support/tools.js";
import { run } from "../../support/workspace.js";

const count = (text, part) => text.split(part).length - 1;

test.each([
  ["rules=r.yaml", ['r.yaml:2:3: error: routing has the unknown key "rule"', "r.yaml:3:3: error"]],
  ["colour=red,target=py", ['unknown option "colour"', 'invalid option "target=py"']],
  ["rules=none.yaml", ["none.yaml: error: cannot read the rules file"]],
])("with %s, each message comes once and begins a line", (opt, messages) => {
  const repo = repository({
    "buf.gen.yaml": `${perDirectory}    opt: ${opt}`,
    "r.yaml": "routing:\n  rule: []\n  other: 1\n",
  });
  for (const { status, stderr } of [repo.check(), repo.explain()]) {
    for (const message of messages) {
      expect(count(stderr, message), stderr).toBe(1);
      expect(stderr).toMatch(new RegExp(`^(protoc-gen-routing: )?${message}`, "m"));
    }
    expect(status).toBe(2);
  }
});

test("different errors of different directories all show, and a note shows once", () => {
  const faulty = { "proto/a/a.proto": protoOf("a", "a/*"), "proto/b/b.proto": protoOf("b", "b/*") };
  const { stderr } = repository({ ...faulty, "buf.gen.yaml": perDirectory }).check();
  expect(stderr.match(/^\w\/\w\.proto(?=:.*no variable)/gm).sort()).toEqual([
    "a/a.proto",
    "b/b.proto",
  ]);
  // Both directories import a service that has a fault.
  const importing = (name) => protoOf(name).replace("service", 'import "c/c.proto"; service');
  const noted = repository({
    "proto/a/a.proto": importing("a"),
    "proto/b/b.proto": importing("b"),
    "proto/c/c.proto": protoOf("c", "c/*"),
    "buf.gen.yaml": `${perDirectory}    opt: index=true`,
  });
  const paths = "--path=proto/a,proto/b";
  expect(count(noted.shell(`buf generate ${paths}`).stderr, "note:")).toBe(2);
  expect(count(noted.check([paths]).stderr, "note:")).toBe(1);
});

test.each([
  [["buf.gen.yaml"], /write --template buf.gen.yaml\n$/],
  [["--fix"], /^unknown flag: --fix\n.*\n$/],
  [["-x"], /^unknown shorthand flag.*\n.*\n$/],
  [["--timeout=soon"], /^invalid argument "soon".*\n.*\n$/],
  [["--fix", "--", "protoc"], /^\S+ unexpected --fix before.*\n$/],
])("%j gives its cause in a line or two", (args, message) => {
  const repo = repository();
  for (const { status, stderr } of [repo.check(args), repo.explain(args)]) {
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  }
});

test.each(["check", "explain"])("%s in the wrong folder says where to run it", (command) => {
  const repo = repository();
  const stderr = () => run(join(repo.dir, "proto/a"), [pluginPath, command]).stderr;
  expect(stderr()).toContain("there is no buf.gen.yaml here; run this in ../.., which has one");
  repo.remove("buf.gen.yaml");
  expect(stderr()).toContain("run this where you generate");
});

test("a warning that could not be looked for is noted, and does not fail --strict", () => {
  const repo = repositoryAfter("buf generate");
  const tsProto = "  - { local: protoc-gen-ts_proto, out: gen, opt: optionsFile=none.json }";
  repo.write({ "buf.gen.yaml": template + tsProto });
  const { status, stderr } = repo.check(["--strict"]);
  expect(stderr).toMatch(/^note: could not check whether messages= fits .*none\.json.*\n$/);
  expect(status).toBe(0);
  expect(repo.check([], { PROTOC_GEN_ROUTING_DEBUG: "1" }).stderr).toMatch(/^\s+at tsProto/m);
});

test("PROTOC_GEN_ROUTING_DEBUG=1 prints the stack, in the plugin and the commands", () => {
  const env = { PROTOC_GEN_ROUTING_DEBUG: "1" };
  for (const { stderr } of [
    compile(serviceOf([templates("{k}")]), { options: "colour=red", env }),
    run(root, [pluginPath], { input: "no request", env }),
    repository().check(["--template=none.yaml"], env),
  ]) {
    expect(stderr).toMatch(/^\s+at .*dist\/\w+-main\.cjs/m);
  }
});

test.each([
  ["as indentation", template.replace("    out", "\u00a0   out"), "4:1"],
  [
    "as all indentation",
    template.replace(/^ +/gm, (spaces) => "\u00a0".repeat(spaces.length)),
    "\\d:\\d",
  ],
  ["after a colon", template.replace("out: ", "out:\u00a0"), "4:9"],
  ["after a dash", template.replace("- ", "-\u00a0"), "3:4"],
  ["at the end of a line", template.replace("routing", "routing\u00a0"), "3:30"],
  ["in the last line", template.replace("strategy: ", "strategy: \u00a0"), "5:15"],
])("a no-break space %s is named", (_, text, place) => {
  const { status, stderr } = repository({ "buf.gen.yaml": text }).check();
  expect(stderr).toMatch(
    new RegExp(`^\\S+ buf.gen.yaml:${place}: .*a no-break space \\(U\\+00A0\\).*\n$`),
  );
  expect(status).toBe(2);
});

test("a no-break space in a comment or a folder's name is not an error", () => {
  const text = `#\u00a0mine:\u00a0\n${template.replace("out: gen", "out: my\u00a0gen\u00a0")}`;
  expect(repositoryAfter("buf generate", { "buf.gen.yaml": text }).check().status).toBe(0);
});

// A limit on the size of files makes writes fail as a full disk does, and needs no privileges.
test.each([
  ["0", "check"],
  ["1", "check"],
  ["1", "check -- protoc -Iproto --routing_out=gen a/a.proto"],
  ["40", "check --strict --type a.Shop"],
  ["40", "explain"],
  ["40", "explain -- protoc -Iproto --routing_out=gen a/a.proto"],
])("with room for %s blocks in the temporary folder, %s says so in one line", (blocks, args) => {
  const repo = repository({}, { buf, protoc, "protoc-gen-routing": pluginPath });
  const script = `trap '' XFSZ; ulimit -f ${blocks}; protoc-gen-routing ${args}`;
  const env = { ...repo.env, PATH: repo.shellPath };
  const { status, stderr } = run(repo.dir, ["sh", "-c", script], { env });
  expect(stderr).toMatch(/^protoc-gen-routing: the temporary folder \S+ is full; .*TMPDIR.*\n$/);
  expect([status, readdirSync(repo.temporary)]).toEqual([2, []]);
});
