import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { inFolder } from "../support/compile.js";
import { example, runProgram } from "../support/example-project.js";
import { serveAnyRpc } from "../support/loopback.js";
import { blocksUnder } from "../support/manual.js";
import { protoc, root } from "../support/tools.js";
import { emptyFolder, mustRun, readFiles, run, writeFiles } from "../support/workspace.js";
import {
  copyOfProject,
  exportOperations,
  followReadme,
  pollImportedService,
  type,
  usersPath,
} from "./readme.js";
import { folderWithTarball } from "./sources.js";

const check = ["npx", "protoc-gen-routing", "check", "--all", "--strict"];
const commit =
  "git -c user.name=test -c user.email=test@example.com commit --no-gpg-sign -qm first";
const billing = 'syntax = "proto3"; package billing; message Bill {}';

let project;
let output;
beforeAll(async () => {
  // Without hoisting, a package is found only if an install line names it.
  project = folderWithTarball({ ".npmrc": "install-strategy=shallow" });
  output = await followReadme(project);
  type(project, "npm install --save-dev typescript && npx tsc --init");
});

test("the README, followed to the letter, makes a call with the header and passes check", () => {
  expect(output).toMatch(/^shelf=shelves%2F7\n5 generated files are current\.\n$/m);
});

test("a service that its proto imports gets its header too", () => {
  const output = pollImportedService(copyOfProject(project));
  expect(output).toMatch(/^name=operations%2F1\n\d+ generated files are current\.\n$/);
});

test("a clone of its project passes CI, though git ignores tarballs", () => {
  const dir = copyOfProject(project);
  writeFiles(dir, { ".gitignore": "node_modules\n*.tgz\n" });
  const [, addTarball] = /the tarball, add it with `(.*?)`/.exec(
    readFileSync(join(root, "README.md"), "utf8"),
  );
  type(dir, `git init -qb main; git add .; ${addTarball} *.tgz; ${commit}`);
  const clone = emptyFolder();
  const steps = parse(blocksUnder("In CI", "yaml", "docs/check.md")[0]).map((step) => step.run);
  expect(type(clone, `git clone -q ${dir} .; ${steps.join("; ")}`).stdout).toContain(
    "are current.",
  );
});

test("check then notices a new package and a deleted proto, and its fixes work", () => {
  const dir = copyOfProject(project);
  const [install, inCi] = parse(blocksUnder("In CI", "yaml", "docs/check.md")[0]);
  const fix = (drift) => {
    const { status, stdout } = run(dir, check);
    expect([status, stdout.split("\n")[0]]).toEqual([1, drift]);
    type(dir, `${stdout.split("To fix, run:\n")[1]}${inCi.run}`);
  };
  type(dir, install.run);
  writeFiles(dir, { "proto/billing/bill.proto": billing });
  fix("missing: gen/billing/bill_pb.ts");
  rmSync(join(dir, "proto/billing"), { recursive: true });
  fix("orphan: gen/billing/bill_pb.ts");
});

test("buf's other commands work in the README's project, and leave node_modules alone", () => {
  // Not hard links, since `buf format -w` would write through them.
  const dir = emptyFolder();
  mustRun(project, ["cp", "-a", ".", dir]);
  writeFiles(dir, { ".gitignore": "node_modules\n" });
  type(dir, `git init -qb main; git add .; ${commit}; touch .git/begun`);
  const breaking = ["npx", "buf", "breaking", "--against", ".git#branch=main"];
  type(dir, `npx buf lint; npx buf format --exit-code; npx buf format -w; ${check.join(" ")}`);
  exportOperations(dir);
  type(dir, "npx buf lint; npx buf format --exit-code");
  // As a new release of Google's protos may.
  type(dir, "sed -i /java_outer_classname/d third_party/google/api/routing.proto");
  mustRun(dir, breaking);
  expect(type(dir, "find node_modules -type f -newer .git/begun").stdout).toBe("");

  const path = "proto/shop/v1/shop.proto";
  const proto = readFileSync(join(dir, path), "utf8");
  writeFiles(dir, { [path]: proto.replace("string text = 2;", "") });
  expect(run(dir, breaking).stdout).toMatch(/^proto.shop.*"text".*was deleted/);
});

test("as the README says, another export lets a proto import one more of Google's", () => {
  const dir = copyOfProject(project);
  const [exporting] = /^npx buf export.*\n.*\n/m.exec(blocksUnder("Generate and check", "sh")[0]);
  const imports = 'import "google/api/field_behavior.proto";';
  const field = "string id = 1 [(google.api.field_behavior) = REQUIRED];";
  writeFiles(dir, {
    "proto/bill.proto": `syntax = "proto3"; ${imports} message Bill { ${field} }`,
  });
  const commands = `${exporting.replace("routing", "field_behavior")}npx buf generate`;
  expect(type(dir, `${commands}; npx tsx gen/bill_pb.ts; npx tsx main.ts`).stdout).toBe(
    "shelf=shelves%2F7\n",
  );
});

test("as the README says, a project whose module is at its root can export too", () => {
  const dir = copyOfProject(project);
  const readme = readFileSync(join(root, "README.md"), "utf8");
  const [, flags, excludes] = /export with `(.*?)`, and put `(.*?)`/.exec(readme);
  const [exporting] = /^npx buf export.*\n.*\n/m.exec(readme);
  type(
    dir,
    "mv proto/shop .; rm -r proto third_party; sed -i 's/directory: proto/directory: ./' buf.gen.yaml",
  );
  writeFiles(dir, { "buf.yaml": `version: v2\nmodules: [{ path: ., ${excludes} }]` });
  const commands = `${exporting.replace("--output third_party", flags)}npx buf generate; npx tsx main.ts`;
  expect(type(dir, commands).stdout).toBe("shelf=shelves%2F7\n");
});

test("the manual's protoc command gives the same modules and the same call", () => {
  const dir = copyOfProject(project);
  const ours = () =>
    Object.entries(readFiles(join(dir, "gen"))).filter(([name]) => !/_pb/.test(name));
  const byBuf = ours();
  rmSync(join(dir, "gen"), { recursive: true });
  const compilers = emptyFolder();
  symlinkSync(protoc, join(compilers, "protoc"));
  const env = { PATH: compilers + delimiter + usersPath };
  const [byProtoc] = blocksUnder("Generate with protoc", "sh", "docs/own-protos.md");
  expect(type(dir, `${byProtoc}npx tsx main.ts`, env).stdout).toBe("shelf=shelves%2F7\n");
  expect(ours()).toEqual(byBuf);
  const manual = readFileSync(join(root, "docs/own-protos.md"), "utf8");
  const [, prefix] = /put `(.*?)` before `protoc`/.exec(manual);
  const checked = type(dir, byProtoc.replace(/^protoc/m, `${prefix} protoc`), env);
  expect(checked.stdout).toContain("are current.");
});

describe("a recipe needs no more than its install lines, and the settings of tsc --init", () => {
  const getBook = (call) => `
    import { shopClient } from "./client.js";
    const client = shopClient(process.env.ADDRESS);
    const request = { name: "shelves/a/books/1" };
    await ${call};`;
  const viaNest = `
    import { NestFactory } from "@nestjs/core";
    import { firstValueFrom } from "rxjs";
    import { shopModule } from "./src/client.js";
    const root = { module: class {}, imports: [shopModule(process.env.ADDRESS)] };
    const app = await NestFactory.createApplicationContext(root, { logger: false });
    await firstValueFrom(app.get("SHOP").getService("Shop").getBook({ name: "shelves/a/b" }));`;

  test.each([
    ["Connect", getBook("client.getBook(request)")],
    ["grpc-js", getBook("new Promise((done) => client.getBook(request, done))")],
    ["nice-grpc", getBook("client.getBook(request)")],
    ["protobuf-ts", getBook("client.getBook(request)")],
    ["ts-proto", getBook("client.GetBook(request)")],
    ["protobufjs", getBook("client.getBook(request)")],
    ["NestJS", viaNest],
  ])("for %s, also in production", { timeout: 600_000 }, async (title, program) => {
    const dir = copyOfProject(project);
    rmSync(join(dir, "main.ts"));
    const { "buf.gen.yaml": bufGenYaml = example("grpc-js")["buf.gen.yaml"], ...sources } = example(
      title.toLowerCase(),
    );
    const sourceFolder = title === "NestJS" ? "src" : ".";
    if (title === "NestJS") rmSync(join(dir, "gen"), { recursive: true });
    writeFiles(dir, {
      "buf.gen.yaml": bufGenYaml,
      ...inFolder(sourceFolder, sources),
      "proto/billing/bill.proto": `${billing} service Billing { rpc Get(Bill) returns (Bill); }`,
      "main.mjs": `${program}\nprocess.exit(0);`,
    });
    const [install] = blocksUnder(title, "sh", "docs/clients.md");
    // The README's packages must not stand in for one that the recipe lacks.
    const connect = "@bufbuild/protobuf @connectrpc/connect @connectrpc/connect-node";
    if (install) type(dir, `npm uninstall ${connect}\n${install}`);
    type(dir, "npx buf generate");
    expect(readFiles(join(dir, sourceFolder, "gen/billing"))).not.toEqual({});
    type(dir, "npx tsc; npm prune --omit=dev; test ! -e node_modules/google-proto-files");
    const { calls, address } = await serveAnyRpc();
    await runProgram(dir, "main.mjs", { ADDRESS: address });
    expect(calls).toEqual(["shelf=shelves%2Fa"]);
  });
});
