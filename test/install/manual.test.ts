import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { example, ownProtos, runProgram, serveAnyRpc } from "../recipes/project.js";
import { loadFile } from "../support/compile.js";
import { nodeModules, protoc, root } from "../support/tools.js";
import { emptyFolder, linkPackages, mustRun, readFiles, writeFiles } from "../support/workspace.js";
import { blocksUnder, type, usersPath } from "./readme.js";
import { folderWithTarball } from "./sources.js";

const shop = "proto/shop/v1/shop.proto";

test("the README's steps for buf, protoc and CI work to the letter", () => {
  const [bufYaml, bufGenYaml] = blocksUnder("Generate and check", "yaml");
  const [byBuf, byProtoc] = blocksUnder("Generate and check", "sh");
  const dir = folderWithTarball({
    [shop]: ownProtos[shop],
    "buf.yaml": bufYaml,
    "buf.gen.yaml": bufGenYaml,
  });
  // So the README's buf.gen.yaml generates no more with the manual's buf.yaml.
  expect(parse(bufYaml)).toEqual(parse(ownProtos["buf.yaml"]));
  expect(type(dir, byBuf).stdout).toContain("3 generated files are current.");

  const generated = readFiles(join(dir, "gen"));
  rmSync(join(dir, "gen"), { recursive: true });
  const compilers = emptyFolder();
  symlinkSync(protoc, join(compilers, "protoc"));
  const env = { PATH: compilers + delimiter + usersPath };
  type(dir, byProtoc, env);
  expect(readFiles(join(dir, "gen"))).toEqual(generated);
  const readme = readFileSync(join(root, "README.md"), "utf8");
  const [, check] = /put `(.*?)` before `protoc`/.exec(readme);
  expect(type(dir, byProtoc.replace(/^protoc/m, `${check} protoc`), env).stdout).toContain(
    "are current.",
  );

  const steps = parse(blocksUnder("In CI", "yaml", "docs/check.md")[0]).map(({ run }) => run);
  expect(type(dir, steps.join("\n")).stdout).toContain("3 generated files are current.");

  const [rpc] = blocksUnder("protoc-gen-routing", "proto");
  expect(ownProtos[shop]).toContain(rpc.replace(/^(?=.)/gm, "  "));
  linkPackages(dir, ["@connectrpc"]);
  const [, name, header] = /the book `(.*?)` gets `x-goog-request-params: (.*?)`/.exec(readme);
  expect(
    loadFile(join(dir, "gen/shop/v1/shop-Shop_routing.ts")).getBookRoutingHeader({ name }),
  ).toBe(header);
});

describe("a recipe needs no more than its install lines", () => {
  let withPlugin;
  beforeAll(() => {
    withPlugin = folderWithTarball({ "package.json": '{ "type": "module" }' });
    type(withPlugin, blocksUnder("Generate with buf", "sh", "docs/own-protos.md")[0]);
  });

  const getBook = (call) => `
    import { shopClient } from "./client.js";
    const client = shopClient(process.env.ADDRESS);
    const request = { name: "shelves/a/books/1" };
    await ${call};`;
  const viaNest = `
    import { NestFactory } from "@nestjs/core";
    import { firstValueFrom } from "rxjs";
    import { shopModule } from "./client.js";
    const root = { module: class {}, imports: [shopModule(process.env.ADDRESS)] };
    const app = await NestFactory.createApplicationContext(root, { logger: false });
    await firstValueFrom(app.get("SHOP").getService("Shop").getBook({ name: "shelves/a/b" }));`;

  test.each([
    ["Connect", getBook("client.getBook(request)")],
    ["grpc-js", getBook("new Promise((done) => client.getBook(request, done))")],
    ["nice-grpc", getBook("client.getBook(request)")],
    ["protobuf-ts", getBook("client.getBook(request)")],
    ["NestJS", viaNest],
  ])("for %s, also in production", { timeout: 600_000 }, async (title, program) => {
    const dir = emptyFolder();
    // Hard links are quick to make. npm rewrites only these files in place.
    mustRun(dir, ["cp", "-al", `${withPlugin}/.`, "."]);
    for (const name of ["package.json", "package-lock.json", "node_modules/.package-lock.json"]) {
      mustRun(dir, ["cp", "-p", "--remove-destination", join(withPlugin, name), name]);
    }
    writeFiles(dir, {
      ...ownProtos,
      ...example(title.toLowerCase()),
      "main.mjs": `${program}\nprocess.exit(0);`,
    });
    type(dir, blocksUnder(title, "sh", "docs/clients.md")[0]);
    type(dir, "npx buf generate; npm prune --omit=dev");
    mustRun(dir, [
      join(nodeModules, ".bin/esbuild"),
      "main.mjs",
      "--bundle",
      "--packages=external",
      "--format=esm",
      "--outfile=out.js",
    ]);
    const { calls, address } = await serveAnyRpc();
    await runProgram(dir, "out.js", { ADDRESS: address });
    expect(calls).toEqual(["shelf=shelves%2Fa"]);
  });
});
