import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { blocksUnder } from "../support/manual.js";
import { emptyFolder, writeFiles } from "../support/workspace.js";
import { installPackageManager } from "./package-manager.js";
import { type } from "./readme.js";
import { gitUrl, tarball } from "./sources.js";

// package.test.ts has the same for npm.

describe.each([
  ["pnpm", "10.34.10"],
  ["yarn", "1.22.22"],
])("%s %s", (manager, version) => {
  test.each(Object.entries({ tarball, "git URL": gitUrl }))(
    "installs a built plugin from a %s",
    { timeout: 900_000 },
    (_, source) => {
      const { env } = installPackageManager(`${manager}@${version}`);
      const dir = emptyFolder({ "package.json": "{}" });
      const add = `${manager} add -D ${source()}`;
      if (manager === "pnpm" && source === gitUrl) {
        // pnpm builds nothing unless it is allowed to, and prints the setting for that.
        const refusal = type(dir, `! ${add}`, env).stdout;
        writeFiles(dir, { "pnpm-workspace.yaml": /^onlyBuilt.*\n.*/m.exec(refusal)[0] });
      }
      type(dir, add, env);
      expect(type(dir, "node_modules/.bin/protoc-gen-routing --version", env).stdout).toBe(
        `protoc-gen-routing v${manifest.version}\n`,
      );
    },
  );
});

test.each([
  ["npm", { "package.json": '{ "workspaces": ["packages/*"] }' }, "../../node_modules"],
  [
    "pnpm",
    { "package.json": "{}", "pnpm-workspace.yaml": "packages: [packages/*]" },
    "node_modules",
  ],
])("in a workspace of %s, init, check and a second init work", (manager, files, modules) => {
  const env = manager === "pnpm" ? installPackageManager("pnpm@10.34.10").env : {};
  const app = '{ "name": "app", "type": "module" }';
  const dir = join(emptyFolder({ ...files, "packages/app/package.json": app }), "packages/app");
  const commands = blocksUnder("Call a Google API", "sh")[0]
    .replace("./protoc-gen-routing-*.tgz", tarball())
    .replaceAll("npm install", manager === "pnpm" ? "pnpm add" : "$&")
    .replace("main.js", "client.js");
  const check = "npx protoc-gen-routing check --all --strict";
  type(dir, commands + check, env);

  const [line] = /^ +- .*/m.exec(type(dir, "! npx protoc-gen-routing init kms", env).stderr);
  expect(line.trim()).toBe(`- ${modules}/google-proto-files/google/cloud/kms/v1`);
  const genYaml = readFileSync(join(dir, "buf.gen.yaml"), "utf8");
  writeFiles(dir, { "buf.gen.yaml": genYaml.replace("paths:", `paths:\n${line}`) });
  type(dir, `npx buf generate; ${check}; grep -q KeyManagementService gen/routing.js`, env);
});
