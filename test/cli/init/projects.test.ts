import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { describe, expect, onTestFinished, test } from "vitest";
import { readProject } from "../../../src/cli/init/project.js";
import { pluginPath } from "../../support/tools.js";
import { errorsOfTsc } from "../../support/type-check.js";
import { emptyFolder, mustRun, writeFiles } from "../../support/workspace.js";
import { env, googleService, init, printedCall, routed, withNotesApi } from "./project.js";

const configured = (type, compilerOptions, more = {}) => ({
  "package.json": JSON.stringify({ type }),
  "tsconfig.json": JSON.stringify({ compilerOptions }),
  ...more,
});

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

test("a tsconfig.json that cannot be read is named", () => {
  expect(() => projectOf({ "tsconfig.json": '{ "extends": "./gone" }' })).toThrow(
    /cannot read tsconfig.json: .*gone/,
  );
});

describe("what init writes and prints compiles", () => {
  const notes = googleService(
    "Notes",
    "notes.googleapis.com",
    "",
    routed("GetNote(Note) returns (Note)"),
  );
  const strict = { strict: true, skipLibCheck: true, target: "es2022" };

  function initialize(files) {
    const dir = withNotesApi(notes, files);
    const result = init(dir, "notes");
    const [, main] = /save this as (\S+),/.exec(result.stdout);
    writeFiles(dir, { [main]: printedCall(result) });
    return { dir, main, stdout: result.stdout };
  }

  test("with rootDir and erasableSyntaxOnly, beside a main.ts of the user's", () => {
    const options = {
      ...strict,
      ...node,
      rootDir: "src",
      outDir: "dist",
      erasableSyntaxOnly: true,
    };
    const { dir, stdout } = initialize(
      configured("module", options, { "src/main.ts": "export {};" }),
    );
    expect(errorsOfTsc(dir)).toEqual([]);
    expect(stdout).toContain("run: npx tsx src/first-call.ts\n");
    const written = ["buf.yaml", "src/client.ts", "src/gen/routing.ts", "gen"];
    expect(written.map((name) => existsSync(join(dir, name)))).toEqual([true, true, true, false]);
    mustRun(dir, [pluginPath, "check", "--strict"], { env });
  });

  test("in Next.js, where no import may end in .js", () => {
    const options = {
      ...strict,
      ...bundler,
      target: "ES2017",
      lib: ["dom", "esnext"],
      noEmit: true,
    };
    const { dir } = initialize(configured(undefined, options));
    expect(errorsOfTsc(dir)).toEqual([]);
    const imports = ["main.ts", "client.ts", "gen/routing.ts", "gen/google/notes/v1/notes_pb.ts"]
      .flatMap((name) => ts.preProcessFile(readFileSync(join(dir, name), "utf8")).importedFiles)
      .map(({ fileName }) => fileName);
    expect(imports).toEqual(
      expect.arrayContaining(["./client", "./gen/routing", "./routing_runtime"]),
    );
    expect(imports.filter((name) => name.endsWith(".js"))).toEqual([]);
  });
});
