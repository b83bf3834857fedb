import { join } from "node:path";
import { messageOf } from "../../support/errors.js";
import { quote } from "../../support/escape.js";
import { readText } from "../../support/read-text.js";
import { folderWith, shownPath, statOf } from "../files-under.js";
import { shellOf } from "../toolchain/shell.js";
import { readTsconfig, type Tsconfig } from "./tsconfig.js";

/** Where `init` must put its code in the working folder, and how that code must be written. */
export interface Project {
  language: "ts" | "js";
  /** The folder of the client file and `gen/`, with a slash at its end, or else empty. */
  sourceFolder: string;
  importExtension: ".js" | ".ts" | "";
  /** Whether the files must use `require`. TypeScript has one syntax for both module systems. */
  usesRequire: boolean;
  hasTopLevelAwait: boolean;
  /** Whether TypeScript or Node.js refuses enums. */
  erasableSyntaxOnly: boolean;
  /** What to tell the user of the project's settings. */
  advice: string[];
}

/** The package.json that governs a folder. */
interface Package {
  type: "module" | "commonjs" | undefined;
  /** The advice that makes it a package of ES modules. */
  setTypeModule: string;
}

export function readProject(): Project {
  if (!statOf("tsconfig.json")) return javaScriptProject(readPackage("."));
  const tsconfig = readTsconfig();
  return typeScriptProject(readPackage(tsconfig.sourceFolder), tsconfig);
}

function javaScriptProject({ type, setTypeModule }: Package): Project {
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
  { type, setTypeModule }: Package,
  { name, options, sourceFolder, notes }: Tsconfig,
): Project {
  const module = options.module?.toLowerCase();
  const followsPackage = module === undefined || module.startsWith("node");
  const isCommonJs = followsPackage ? type !== "module" : module === "commonjs";
  const refusesImports = isCommonJs && options.verbatimModuleSyntax === true;

  const advice = [...notes];
  if (refusesImports) {
    advice.push(`With "verbatimModuleSyntax" in ${name}, no import compiles to CommonJS.`);
    advice.push(followsPackage ? setTypeModule : 'Set "verbatimModuleSyntax" to false.');
  }
  // Where neither file says, TypeScript 5 writes CommonJS and later versions write ES modules.
  const isUndecided = module === undefined && type === undefined;
  const becomesModule = refusesImports && followsPackage;
  const importExtension = importExtensionFor(options, isCommonJs && !isUndecided && !becomesModule);
  return {
    language: "ts",
    sourceFolder,
    importExtension,
    usesRequire: false,
    hasTopLevelAwait: type === "module" && !isCommonJs,
    // Node.js runs a .ts file by removing its types.
    erasableSyntaxOnly: options.erasableSyntaxOnly === true || importExtension === ".ts",
    advice,
  };
}

function importExtensionFor(
  options: Tsconfig["options"],
  isCommonJs: boolean,
): Project["importExtension"] {
  // Turbopack does not find `x.ts` as `x.js`.
  if (options.noEmit && options.moduleResolution?.toLowerCase() === "bundler") return "";
  // The files can then run as they are. If tsc compiles them, it changes the extension.
  const runsUncompiled = options.noEmit && options.allowImportingTsExtensions;
  if (runsUncompiled || options.rewriteRelativeImportExtensions) return ".ts";
  // Nor does ts-jest find `x.ts` as `x.js`, and only ES modules need an extension.
  return isCommonJs ? "" : ".js";
}

function readPackage(governed: string): Package {
  const folder = folderWith("package.json", governed);
  const command = ["npm", "pkg", "set", "type=module"];
  // npm looks for a package.json only from the working folder upwards.
  if (folder !== undefined && folder !== folderWith("package.json")) {
    command.push("--prefix", shownPath(folder));
  }
  return {
    type: folder === undefined ? undefined : readType(join(folder, "package.json")),
    setTypeModule: `Unless the project has CommonJS files of its own, run: ${shellOf().line(command)}`,
  };
}

function readType(manifest: string): Package["type"] {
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
