import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { nodeModules } from "./tools.js";
import { writeFiles } from "./workspace.js";

const strictest = {
  strict: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noImplicitReturns: true,
  noImplicitOverride: true,
  allowUnreachableCode: false,
  declaration: true,
  target: ts.ScriptTarget.ES2020,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  // Neither Node.js nor the DOM, unless a test imports a library that needs them.
  lib: ["lib.es2020.d.ts"],
  types: [],
};

export const withNodeTypes = { types: ["node"], typeRoots: [join(nodeModules, "@types")] };

/** Parsing the libraries' types is most of the work, so a process does it once. */
const parsedLibraries = new Map();

function hostFor(options) {
  const host = ts.createCompilerHost(options);
  const libraries = join(nodeModules, "typescript/lib");
  return {
    ...host,
    getDefaultLibLocation: () => libraries,
    getDefaultLibFileName: () => join(libraries, ts.getDefaultLibFileName(options)),
    getSourceFile(name, how, ...rest) {
      const key = `${name} ${how.impliedNodeFormat}`;
      const file = parsedLibraries.get(key) ?? host.getSourceFile(name, how, ...rest);
      if (name.startsWith(nodeModules)) parsedLibraries.set(key, file);
      return file;
    },
  };
}

/** The compiler's complaints about the routing modules in `gen/` and about `consumers`. */
export function typeErrors(dir, consumers = {}, compilerOptions = {}) {
  return typeErrorsInProject(dir, { ...strictest, ...compilerOptions }, consumers);
}

/** Like `typeErrors`, but with no options other than these. */
export function typeErrorsInProject(dir, options, consumers = {}) {
  writeFiles(dir, consumers);
  const paths = [
    ...readdirSync(join(dir, "gen"), { recursive: true })
      .filter((name) => /(\b|_)routing(_runtime|_google)?(\.d)?\.ts$/.test(name))
      // Another plugin's file for google/api/routing.proto.
      .filter((name) => !name.endsWith("api/routing.ts"))
      .map((name) => join(dir, "gen", name)),
    ...Object.keys(consumers).map((name) => join(dir, name)),
  ];
  if (paths.length === 0) throw new Error("there is nothing to type-check");
  return errorsIn(paths, options);
}

/** What `tsc` would say in a folder with a tsconfig.json. */
export function errorsOfTsc(dir) {
  const { config } = ts.readConfigFile(join(dir, "tsconfig.json"), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, dir);
  return errorsIn(fileNames, { types: [], ...options });
}

function errorsIn(paths, givenOptions) {
  const options = { typeRoots: withNodeTypes.typeRoots, ...givenOptions };
  const program = ts.createProgram(paths, options, hostFor(options));
  const inFiles = paths
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
      ...(options.isolatedDeclarations ? program.getDeclarationDiagnostics(file) : []),
    ]);
  // A file outside `rootDir` is among the errors in the options.
  return [...(options.rootDir ? program.getOptionsDiagnostics() : []), ...inFiles].map(
    ({ file, start, messageText }) => {
      if (file === undefined) return ts.flattenDiagnosticMessageText(messageText, "\n");
      const line = file.text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
      return `${file.fileName}: ${line.slice(0, 200)}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
    },
  );
}
