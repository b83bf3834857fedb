import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { describe, expect, test } from "vitest";
import {
  configured,
  env,
  init,
  printedCall,
  readableNotes,
  withNotesApi,
} from "../../support/init-project.js";
import { nodeModules, pluginPath } from "../../support/tools.js";
import { errorsOfTsc } from "../../support/type-check.js";
import { mustRun, writeFiles } from "../../support/workspace.js";

const node = { module: "nodenext" };
const bundler = { module: "esnext", moduleResolution: "bundler" };

describe("what init writes and prints compiles", () => {
  const strict = { strict: true, skipLibCheck: true, target: "es2022" };

  function initialize(files) {
    const dir = withNotesApi(readableNotes, files);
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
    const written = ["buf.gen.yaml", "src/client.ts", "src/gen/routing.ts", "gen"];
    expect(written.map((name) => existsSync(join(dir, name)))).toEqual([true, true, true, false]);
    mustRun(dir, [pluginPath, "check", "--strict"], { env });
  });

  const tsc = (dir, ...args) => mustRun(dir, [join(nodeModules, ".bin/tsc"), ...args]);

  test("in Vite's layout, by the reference that has the source", () => {
    const checks = { noEmit: true, verbatimModuleSyntax: true, noUnusedLocals: true };
    const compilerOptions = {
      ...strict,
      ...bundler,
      ...checks,
      erasableSyntaxOnly: true,
      types: [],
    };
    const references = [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }];
    const { dir, main } = initialize({
      "tsconfig.json": JSON.stringify({ files: [], references }),
      "tsconfig.app.json": JSON.stringify({ compilerOptions, include: ["src"] }),
      "tsconfig.node.json": JSON.stringify({ compilerOptions, include: ["vite.config.ts"] }),
      "vite.config.ts": "export default {};",
    });
    expect(main).toBe("src/main.ts");
    tsc(dir, "--build");
  });

  test("with include and outDir but no rootDir, and the build keeps its layout", () => {
    const compilerOptions = { ...strict, ...node, outDir: "dist", types: [] };
    const { dir } = initialize({
      "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
      "src/index.ts": "export {};",
    });
    tsc(dir);
    expect(readdirSync(join(dir, "dist")).sort()).toEqual([
      "client.js",
      "gen",
      "index.js",
      "main.js",
    ]);
  });

  test("with noEmit and .ts in imports, and Node.js 24 runs it", () => {
    const options = { ...strict, ...node, noEmit: true, rewriteRelativeImportExtensions: true };
    const { dir, stdout } = initialize(configured("module", options));
    expect(stdout).toContain("as TypeScript whose imports end in .ts.\n");
    expect(errorsOfTsc(dir)).toEqual([]);
    if (process.env.OTHER_NODE) mustRun(dir, [process.env.OTHER_NODE, "client.ts"]);
  });

  test("with imports that tsc rewrites, and runs both compiled and as it is", () => {
    const options = { ...strict, ...node, rewriteRelativeImportExtensions: true, types: [] };
    const { dir, stdout } = initialize(
      configured("module", { ...options, rootDir: "src", outDir: "dist" }),
    );
    expect(stdout).toContain("as TypeScript whose imports end in .ts.\n");
    tsc(dir);
    mustRun(dir, [process.execPath, "dist/client.js"]);
    if (process.env.OTHER_NODE) mustRun(dir, [process.env.OTHER_NODE, "src/client.ts"]);
  });

  test("in a referenced package of ES modules, below a package without a type", () => {
    const compilerOptions = { ...strict, ...node, outDir: "dist", types: [] };
    const { dir } = initialize({
      "package.json": "{}",
      "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "packages/api" }] }),
      "packages/api/package.json": '{ "type": "module" }',
      "packages/api/tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    });
    tsc(dir, "--build");
    mustRun(dir, [process.execPath, "packages/api/dist/client.js"]);
  });

  // These are the defaults of TypeScript 5 and of TypeScript 7.
  test.each([
    ["commonjs", "node10"],
    ["esnext", "bundler"],
  ])("with no module and no type, and runs as %s", (module, moduleResolution) => {
    const { dir } = initialize(configured(undefined, { ...strict, outDir: "dist", types: [] }));
    tsc(dir, "--module", module, "--moduleResolution", moduleResolution, "--noCheck");
    mustRun(dir, [process.execPath, "dist/client.js"]);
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
    const imports = [
      "main.ts",
      "client.ts",
      "gen/routing.ts",
      "gen/routing_google.ts",
      "gen/google/notes/v1/notes_pb.ts",
    ]
      .flatMap((name) => ts.preProcessFile(readFileSync(join(dir, name), "utf8")).importedFiles)
      .map(({ fileName }) => fileName);
    expect(imports).toEqual(
      expect.arrayContaining([
        "./client",
        "./gen/routing_google",
        "./routing",
        "./routing_runtime",
      ]),
    );
    expect(imports.filter((name) => name.endsWith(".js"))).toEqual([]);
  });
});
