import { expect, onTestFinished, test } from "vitest";
import { readProject } from "../../../src/cli/init/project.js";
import { emptyFolder } from "../../support/workspace.js";
import { configured } from "./project.js";

function projectOf(files) {
  const before = process.cwd();
  onTestFinished(() => process.chdir(before));
  process.chdir(emptyFolder(files));
  return readProject();
}

const node = { module: "nodenext" };
const bundler = { module: "esnext", moduleResolution: "bundler" };

test.each([
  ["ES modules", configured("module", node), "", ".js"],
  ["a bundler", configured(undefined, { ...bundler, noEmit: true }), "", ""],
  ["module: preserve", configured("module", { module: "Preserve", noEmit: true }), "", ""],
  ["ES modules that tsc emits", configured(undefined, bundler), "", ".js"],
  ["a package without a type", configured(undefined, node), "", ""],
  ["module: commonjs", configured("module", { module: "CommonJS" }), "", ""],
  ["rootDir", configured("module", { ...node, rootDir: "./src/app/" }), "src/app/", ".js"],
  ["a rootDir that is not below", configured("module", { ...node, rootDir: ".." }), "", ".js"],
  [
    "extends and comments",
    configured(
      "module",
      {},
      {
        "tsconfig.json": '\ufeff// mine\r\n{ "extends": "./config/base", /* more */ }',
        "config/base.json": '{ "compilerOptions": { "rootDir": "../src", "module": "commonjs" } }',
      },
    ),
    "src/",
    "",
  ],
  [
    "the tsconfig.build.json of NestJS",
    configured(
      "module",
      { ...node, rootDir: "." },
      {
        "tsconfig.build.json":
          '{ "extends": "./tsconfig.json", "compilerOptions": { "rootDir": "./src" } }',
      },
    ),
    "src/",
    ".js",
  ],
])("the folder and the imports follow %s", (_, files, sourceFolder, importExtension) => {
  expect(projectOf(files)).toMatchObject({ sourceFolder, importExtension, advice: [] });
});

test.each([
  [
    "JavaScript without a type",
    { "package.json": "{}" },
    /has no "type".*npm pkg set type=module$/s,
  ],
  ["JavaScript with a type", { "package.json": '{ "type": "commonjs" }' }, /^$/],
  ["TypeScript without a type", configured(undefined, node), /^$/],
  [
    "verbatimModuleSyntax in CommonJS",
    configured("commonjs", { ...node, verbatimModuleSyntax: true }),
    /verbatim.*type=module$/s,
  ],
  [
    "verbatimModuleSyntax in ES modules",
    configured("module", { ...node, verbatimModuleSyntax: true }),
    /^$/,
  ],
  [
    "verbatimModuleSyntax under a bundler",
    configured(undefined, { ...bundler, verbatimModuleSyntax: true }),
    /^$/,
  ],
])("the advice for %s", (_, files, advice) => {
  expect(projectOf(files).advice.join("\n")).toMatch(advice);
});

test("a tsconfig.json that cannot be read is named", () => {
  expect(() => projectOf({ "tsconfig.json": '{ "extends": "./gone" }' })).toThrow(
    /cannot read tsconfig.json: .*gone/,
  );
});
