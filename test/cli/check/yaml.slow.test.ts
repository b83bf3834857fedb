import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { CodeGeneratorRequestSchema } from "@bufbuild/protobuf/wkt";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { readBufGenYaml } from "../../../src/cli/toolchain/buf-gen-yaml.js";
import { repository, template } from "../../support/repository.js";
import { buf } from "../../support/tools.js";
import { emptyFolder, mustRun, readFiles, run, writeFiles } from "../../support/workspace.js";

// buf is the oracle: it must do the same with a template as with our rewriting of that template.

const entry = (rest) => `version: v2\nplugins:\n  - local: protoc-gen-routing\n    ${rest}\n`;
const lenient = {
  "an end marker": `${template}---\n`,
  "a second document that is not YAML": `${template}---\n[{"\n`,
  "a directive after the end": `${template}%YAML 1.1\n---\n`,
  "a flow list that is indented too little": entry(
    "out: gen\n    opt: [\nstrict=true,\n  target=js\n]",
  ),
  "a flow mapping in column 1": "version: v2\nplugins: [{\nlocal: protoc-gen-routing,\nout: gen }]",
  "a quoted value that goes on in column 1": entry("out: 'my\ngen'\n    strategy: all"),
  "a comment that touches a quote": entry('out: "gen"#comment'),
  "a comment that touches a bracket": entry("out: gen\n    opt: [target=js]#comment"),
  "a comment that touches a block header": entry("out: |-#comment\n      gen"),
  "an escaped apostrophe": entry(`out: "it\\'s"\n    opt: target=js`),
  "the line ends of YAML 1.1": template.replace("\n", "\u2028").replace("\n", "\u0085"),
  "an entry without a key": `${template}? \n`,
  "an out that looks like a bool": entry("out: True"),
  "the bools of YAML 1.1": `clean: no\n${entry("out: gen\n    include_imports: yes")}`,
  "JSON with a repeated key":
    '{"version": "v2", "version": "v2", "plugins": [{"local": "protoc-gen-routing", "out": "gen"}]}',
  "text after JSON":
    '{"version": "v2", "plugins": [{"local": "protoc-gen-routing", "out": "gen"}]}\n}',
  "version v1beta1": "version: v1beta1\nplugins:\n  - { name: routing, out: gen, opt: target=js }",
};

test.each(Object.entries(lenient))("check and explain take %s", (name, text) => {
  const repo = repository({ "buf.gen.yaml": text });
  // buf reads JSON as such only from this flag.
  const args = name.includes("repeated") ? ["--template=buf.gen.yaml"] : [];
  repo.shell(`buf generate ${args}`);
  expect(repo.check(args)).toMatchObject({ status: 0, stderr: "" });
  expect(repo.explain(["a.Shop.Get", '{"name":"a/b"}', ...args]).stdout).toContain(": k=a%2Fb\n");
});

test("clean: no does not clean", () => {
  const text = `clean: no\ninputs: [{ directory: proto, paths: [proto/a] }]\n${template}`;
  const repo = repository({ "buf.gen.yaml": text });
  repo.shell("buf generate proto; buf generate");
  expect(repo.check().status).toBe(0);
});

let dir;
beforeAll(() => {
  dir = emptyFolder({ "a.proto": 'syntax = "proto3";' });
  mustRun(dir, [buf, "build", "-o", "image.binpb"]);
  // It saves its request, and answers with one empty file, "f".
  const plugin = "#!/bin/sh\n/bin/cat >../request\nprintf '\\172\\003\\012\\001f'\n";
  writeFiles(dir, { "bin/protoc-gen-routing": plugin });
  mustRun(dir, ["chmod", "+x", "bin/protoc-gen-routing"]);
});

/** The option and the folder that buf makes of a template, unless it refuses that. */
function meaningToBuf(text) {
  for (const old of ["work", "request"]) rmSync(join(dir, old), { recursive: true, force: true });
  writeFiles(dir, { "work/buf.gen.yaml": text });
  const env = { PATH: join(dir, "bin") };
  const { status } = run(join(dir, "work"), [buf, "generate", "../image.binpb"], { env });
  if (status !== 0 || !existsSync(join(dir, "request"))) return undefined;
  const { parameter } = fromBinary(CodeGeneratorRequestSchema, readFileSync(join(dir, "request")));
  return { parameter, files: Object.keys(readFiles(join(dir, "work"))) };
}

test("whatever buf makes of a template with a stray character, we make of it too", () => {
  const originals = [
    entry(`out: "gen"\n    opt: [a=1, 'b=2', c]\n    strategy: all`),
    'version: "v2"\nplugins: [{local: [protoc-gen-routing], "out": g, opt: "x=y z"}]\n',
    "version: v1\nplugins:\n- name: routing\n  out: |-\n    gen\n  opt:\n  - a=1\n",
  ];
  const strays = [
    "\n",
    "\n ",
    " ",
    "\t",
    "#c\n",
    "\n\t",
    "\n#c\n",
    ",",
    "\\'",
    "\n---\n",
    "\n...\n",
  ];
  const mutants = fc
    .tuple(fc.constantFrom(...originals), fc.nat(), fc.constantFrom(...strays))
    .map(([text, n, stray]) => {
      const places = Array.from(text.matchAll(/(?<=["',[\]{}:\n])|(?=["\]}\n])/g));
      const { index } = places[n % places.length];
      return text.slice(0, index) + stray + text.slice(index);
    });
  const numRuns = Number(process.env.FUZZ_CASES ?? 150);
  let accepted = 0;
  for (const text of fc.sample(mutants, { seed: 1, numRuns, unbiased: true })) {
    const expected = meaningToBuf(text);
    if (expected === undefined) continue;
    accepted++;
    const rewritten = readBufGenYaml(join(dir, "work/buf.gen.yaml")).isolate((out) => out);
    expect(meaningToBuf(rewritten), JSON.stringify(text)).toEqual(expected);
  }
  expect(accepted).toBeGreaterThan(numRuns / 4);
}, 600_000);
