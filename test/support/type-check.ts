import { join } from "node:path";
import { Project, ts } from "ts-morph";
import { nodeModules } from "../../scripts/tools.js";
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

/** The compiler's complaints about the routing modules in `gen/` and about `consumers`. */
export function typeErrors(dir, consumers = {}, compilerOptions = {}) {
  writeFiles(dir, consumers);
  const project = new Project({ compilerOptions: { ...strictest, ...compilerOptions } });
  const files = [
    ...project.addSourceFilesAtPaths(join(dir, "gen/**/*_routing{.d,}.ts")),
    ...Object.keys(consumers).map((name) => project.addSourceFileAtPath(join(dir, name))),
  ];
  if (files.length === 0) throw new Error("there is nothing to type-check");
  const program = project.getProgram().compilerObject;
  return files
    .flatMap(({ compilerNode }) => [
      ...program.getSyntacticDiagnostics(compilerNode),
      ...program.getSemanticDiagnostics(compilerNode),
    ])
    .map(({ file, start, messageText }) => {
      const line = file.text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
      return `${file.fileName}: ${line.slice(0, 200)}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
    });
}
