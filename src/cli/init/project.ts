import { isAbsolute, join } from "node:path";
import { parseTsconfig, type TsConfigJson } from "get-tsconfig";
import { messageOf } from "../../support/errors.js";
import { quote } from "../../support/escape.js";
import { readText } from "../../support/read-text.js";
import { folderWith, shownPath, statOf } from "../files-under.js";

/** Where `init` must put its code in the working folder, and how that code must be written. */
export interface Project {
  language: "ts" | "js";
  /** The folder of the client file and `gen/`, with a slash at its end, or else empty. */
  sourceFolder: string;
  importExtension: ".js" | "";
  /** Whether the files must use `require`. TypeScript has one syntax for both module systems. */
  usesRequire: boolean;
  hasTopLevelAwait: boolean;
  /** Whether TypeScript refuses enums. */
  erasableSyntaxOnly: boolean;
  /** The lines about a setting that keeps the code from compiling or running. */
  advice: string[];
}

type PackageType = "module" | "commonjs" | undefined;
type CompilerOptions = TsConfigJson.CompilerOptions;

const setTypeModule =
  "Unless the project has CommonJS files of its own, run: npm pkg set type=module";

export function readProject(): Project {
  const type = readPackageType();
  if (!statOf("tsconfig.json")) return javaScriptProject(type);
  // Where both exist, as in NestJS, this is the one that the build reads.
  const config = statOf("tsconfig.build.json") ? "tsconfig.build.json" : "tsconfig.json";
  return typeScriptProject(type, readCompilerOptions(config));
}

function javaScriptProject(type: PackageType): Project {
  const isCommonJs = type === "commonjs";
  const noType =
    'package.json has no "type", so Node.js warns as it loads these ES modules, and before 20.19 it fails.';
  return {
    language: "js",
    sourceFolder: "",
    importExtension: isCommonJs ? "" : ".js",
    usesRequire: isCommonJs,
    // Without a type, Node.js goes by a file's syntax.
    hasTopLevelAwait: !isCommonJs,
    erasableSyntaxOnly: false,
    advice: type === undefined ? [noType, setTypeModule] : [],
  };
}

function typeScriptProject(type: PackageType, options: CompilerOptions): Project {
  const module = options.module?.toLowerCase();
  const followsPackage = module === undefined || module.startsWith("node");
  const isCommonJs = followsPackage ? type !== "module" : module === "commonjs";
  const isBundled = options.moduleResolution?.toLowerCase() === "bundler" && options.noEmit;
  // Turbopack and ts-jest do not find `x.ts` as `x.js`.
  let importExtension: Project["importExtension"] = isBundled || isCommonJs ? "" : ".js";

  const advice: string[] = [];
  if (isCommonJs && options.verbatimModuleSyntax) {
    const cause = 'With "verbatimModuleSyntax" in tsconfig.json, no import compiles to CommonJS.';
    if (followsPackage) {
      advice.push(cause, setTypeModule);
      // As the project will need once it has followed the advice.
      importExtension = ".js";
    } else {
      advice.push(cause, 'Set "verbatimModuleSyntax" to false.');
    }
  }
  return {
    language: "ts",
    sourceFolder: folderBelow(options.rootDir ?? "."),
    importExtension,
    usesRequire: false,
    hasTopLevelAwait: type === "module" && !isCommonJs,
    erasableSyntaxOnly: options.erasableSyntaxOnly ?? false,
    advice,
  };
}

function folderBelow(rootDir: string): string {
  const folder = shownPath(rootDir);
  const isBelow = folder !== "" && folder.split("/")[0] !== ".." && !isAbsolute(folder);
  return isBelow ? `${folder}/` : "";
}

/** The `type` in the package.json that governs the working folder. */
function readPackageType(): PackageType {
  const folder = folderWith("package.json");
  if (folder === undefined) return undefined;
  const manifest = join(folder, "package.json");
  const text = readText(manifest);
  try {
    return JSON.parse(text).type;
  } catch (error) {
    throw new Error(`${shownPath(manifest)} is not valid JSON: ${messageOf(error)}`);
  }
}

function readCompilerOptions(config: string): CompilerOptions {
  try {
    return parseTsconfig(config).compilerOptions ?? {};
  } catch (error) {
    throw new Error(`cannot read ${config}: ${messageOf(error)}`);
  }
}

/** An import as this project writes it. A relative `from` has no extension. */
export function importLine(names: string[], from: string, project: Project): string {
  const path = quote(from.startsWith(".") ? from + project.importExtension : from);
  return project.usesRequire
    ? `const { ${names.join(", ")} } = require(${path});`
    : `import { ${names.join(", ")} } from ${path};`;
}
