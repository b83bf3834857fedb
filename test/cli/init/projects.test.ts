import { expect, test } from "vitest";
import { readProject } from "../../../src/cli/init/project.js";
import { configured } from "../../support/init-project.js";
import { emptyFolder } from "../../support/workspace.js";

function projectOf(files) {
  const before = process.cwd();
  process.chdir(emptyFolder(files));
  try {
    return readProject();
  } finally {
    process.chdir(before);
  }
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
  ["no module and no type", configured(undefined, {}), "", ".js"],
  ["no module in a CommonJS package", configured("commonjs", {}), "", ""],
  ...["allowImportingTsExtensions", "rewriteRelativeImportExtensions"].flatMap((name) => [
    [
      `${name} and noEmit`,
      configured("module", { ...node, [name]: true, noEmit: true }),
      "",
      ".ts",
    ],
    [
      `${name} and a bundler`,
      configured("module", { ...bundler, [name]: true, noEmit: true }),
      "",
      "",
    ],
  ]),
  [
    "allowImportingTsExtensions alone",
    configured("module", { ...node, allowImportingTsExtensions: true }),
    "",
    ".js",
  ],
  [
    "rewriteRelativeImportExtensions alone",
    configured("module", { ...node, rewriteRelativeImportExtensions: true }),
    "",
    ".ts",
  ],
  ...["utf16le", "utf16be"].map((encoding) => {
    const bytes = Buffer.from('\ufeff{ "compilerOptions": { "rootDir": "src" } }', "utf16le");
    const base = encoding === "utf16be" ? bytes.swap16() : bytes;
    const files = { "tsconfig.json": '{ "extends": "./base.json", }', "base.json": base };
    return [`a base in ${encoding}`, configured("module", {}, files), "src/", ".js"];
  }),
  ["an empty file", configured("module", {}, { "tsconfig.json": "// Nothing." }), "", ".js"],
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

test.each([
  ['{ "include": "src" }', '"include" must be a list of strings'],
  ['{ "references": ["a"] }', '"references" must be a list of objects with a "path"'],
  ['{ "compilerOptions": { "module": 1 } }', '"module" must be a string'],
  ['{ "compilerOptions": { "noEmit": "false" } }', '"noEmit" must be true or false'],
  ["[]", "it must hold an object"],
  ['{\n<<<<<<< HEAD\n"files": []\n=======\n>>>>>>> other\n}', "line 2 has a merge conflict marker"],
  ['{ "files": []\n"include": [] }', "line 2 is not valid JSON (comma expected)"],
])("%j is refused, also as a base", (text, cause) => {
  expect(() => projectOf({ "tsconfig.json": text })).toThrow(`cannot read tsconfig.json: ${cause}`);
  expect(() =>
    projectOf({ "tsconfig.json": '{ "extends": "./base" }', "base.json": text }),
  ).toThrow(`cannot read base.json: ${cause}`);
});

test("references that lead back are refused", () => {
  const files = { "tsconfig.json": '{ "files": [], "references": [{ "path": "." }] }' };
  expect(() => projectOf(files)).toThrow("the references of tsconfig.json lead back to it");
});

test("files with .ts in their imports have only syntax that Node.js can erase", () => {
  const options = { ...node, noEmit: true, allowImportingTsExtensions: true };
  expect(projectOf(configured("module", options)).erasableSyntaxOnly).toBe(true);
});

test("CommonJS output has no top-level await, even in a package of ES modules", () => {
  expect(projectOf(configured("module", { module: "commonjs" })).hasTopLevelAwait).toBe(false);
});

const outDir = { compilerOptions: { outDir: "dist" } };
const references = (...paths) => ({ files: [], references: paths.map((path) => ({ path })) });
const app = { include: ["src"], compilerOptions: { erasableSyntaxOnly: true } };
const viteConfig = { include: ["vite.config.ts"] };
const withJson = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, value]) => [name, JSON.stringify(value)]));

test.each([
  ["include and outDir", { ...outDir, include: ["src"] }, ["src/index.ts"], "src/"],
  ["include, before there is a source", { ...outDir, include: ["lib/**/*.ts"] }, [], "lib/"],
  [
    "include of tests too",
    { ...outDir, include: ["test", "src"] },
    ["test/a.ts", "src/a.ts"],
    "src/",
  ],
  ["outDir alone, as in NestJS 11", outDir, ["src/main.ts", "env.d.ts", "dist/a.ts"], "src/"],
  ["outDir and sources further down", outDir, ["src/app/a/a.ts", "src/app/b.ts"], "src/app/"],
  ["outDir and a source at the top", outDir, ["src/main.ts", "index.ts"], ""],
  ["files and outDir", { ...outDir, files: ["src/index.ts"] }, ["src/index.ts"], "src/"],
  ["a rootDir above", { compilerOptions: { rootDir: ".." }, include: ["src"] }, [], "src/"],
  ["all files, as in Next.js", { include: ["env.d.ts", "**/*.ts"] }, ["app/page.ts"], ""],
])("with %s, new files keep to the build's layout", (_, config, sources, sourceFolder) => {
  const files = Object.fromEntries(sources.map((name) => [name, ""]));
  expect(projectOf(withJson({ "tsconfig.json": config, ...files }))).toMatchObject({
    sourceFolder,
  });
});

test.each([
  ["Vite's", references("./node.json", "./app.json"), "src/"],
  ["one without files", { references: [{ path: "app.json" }] }, "src/"],
  ["one with paths", { ...references("app.json"), compilerOptions: { paths: {} } }, "src/"],
  ["one that names a folder", references("web"), "web/src/"],
  ["a nested one", references("all.json"), "src/"],
])(
  "of the references of %s tsconfig.json, that with the source counts",
  (_, config, sourceFolder) => {
    const others = { "app.json": app, "node.json": viteConfig, "web/tsconfig.json": app };
    const files = { "tsconfig.json": config, "all.json": references("app.json"), ...others };
    const expected = { sourceFolder, erasableSyntaxOnly: true, advice: [] };
    expect(projectOf(withJson(files))).toMatchObject(expected);
  },
);

test("a tsconfig.json with sources of its own counts before its references", () => {
  const config = { include: ["lib"], references: [{ path: "app.json" }] };
  const project = projectOf(withJson({ "tsconfig.json": config, "app.json": app }));
  expect(project).toMatchObject({ sourceFolder: "lib/", erasableSyntaxOnly: false });
});

test("where two references have sources, it says which it took", () => {
  const files = {
    "tsconfig.json": references("app.json", "b.json"),
    "app.json": app,
    "b.json": {},
  };
  expect(projectOf(withJson(files)).advice).toEqual([expect.stringContaining("followed app.json")]);
});
