import { join } from "node:path";
import { messageOf } from "../../support/errors.js";
import { quote } from "../../support/escape.js";
import { readText } from "../../support/read-text.js";
import { folderWith, shownPath, statOf } from "../files-under.js";
import { readTsconfig, type Tsconfig } from "./tsconfig.js";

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
  /** What to tell the user of the project's settings. */
  advice: string[];
}

type PackageType = "module" | "commonjs" | undefined;

const setTypeModule =
  "Unless the project has CommonJS files of its own, run: npm pkg set type=module";

export function readProject(): Project {
  const type = readPackageType();
  return statOf("tsconfig.json")
    ? typeScriptProject(type, readTsconfig())
    : javaScriptProject(type);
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

function typeScriptProject(
  type: PackageType,
  { name, options, sourceFolder, notes }: Tsconfig,
): Project {
  const module = options.module?.toLowerCase();
  const followsPackage = module === undefined || module.startsWith("node");
  const isCommonJs = followsPackage ? type !== "module" : module === "commonjs";
  const isBundled = options.moduleResolution?.toLowerCase() === "bundler" && options.noEmit;
  // Turbopack and ts-jest do not find `x.ts` as `x.js`.
  let importExtension: Project["importExtension"] = isBundled || isCommonJs ? "" : ".js";

  const advice = [...notes];
  if (isCommonJs && options.verbatimModuleSyntax) {
    const cause = `With "verbatimModuleSyntax" in ${name}, no import compiles to CommonJS.`;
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
    sourceFolder,
    importExtension,
    usesRequire: false,
    hasTopLevelAwait: type === "module" && !isCommonJs,
    erasableSyntaxOnly: options.erasableSyntaxOnly ?? false,
    advice,
  };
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

/** An import as this project writes it. A relative `from` has no extension. */
export function importLine(names: string[], from: string, project: Project): string {
  const path = quote(from.startsWith(".") ? from + project.importExtension : from);
  return project.usesRequire
    ? `const { ${names.join(", ")} } = require(${path});`
    : `import { ${names.join(", ")} } from ${path};`;
}
