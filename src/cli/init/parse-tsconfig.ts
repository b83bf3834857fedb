// get-tsconfig follows `extends` as tsc does, but reads only UTF-8 and passes over every mistake.
import { basename } from "node:path";
import { parseTsconfig, type TsConfigJson } from "get-tsconfig";
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { messageOf } from "../../support/errors.js";
import { readText } from "../../support/read-text.js";
import { shownPath } from "../files-under.js";

/** The settings of a tsconfig.json and of the files that it extends. Throws if tsc would refuse one. */
export function parseTsconfigStrictly(name: string): TsConfigJson {
  const files = new CheckedFiles();
  try {
    return parseTsconfig(name, files);
  } catch (error) {
    throw files.failure ?? new Error(`cannot read ${name}: ${messageOf(error)}`);
  }
}

/** get-tsconfig asks its cache before it reads a file, which lets us read the file in its place. */
class CheckedFiles extends Map<string, string> {
  /** Why a file could not be read. get-tsconfig throws an error of its own, without the cause. */
  failure: unknown;

  override get(key: string): string | undefined {
    const path = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    // It reads a package.json to find a base in another package.
    if (path === undefined || basename(path) === "package.json") return super.get(key);
    try {
      return JSON.stringify(readSettings(shownPath(path)));
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }
}

function readSettings(name: string): unknown {
  const text = readText(name);
  const errors: ParseError[] = [];
  const settings = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  const [error] = errors;
  const cause = error ? describeSyntaxError(text, error) : describeWrongType(settings);
  if (cause !== undefined) throw new Error(`cannot read ${name}: ${cause}`);
  return settings;
}

function describeSyntaxError(text: string, { error, offset }: ParseError): string {
  const line = text.slice(0, offset).split("\n").length;
  if (/^[<=>]{7}/.test(text.slice(offset))) return `line ${line} has a merge conflict marker`;
  const words = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
  return `line ${line} is not valid JSON (${words.toLowerCase()})`;
}

const isString = (value: unknown): boolean => typeof value === "string";

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

/** Those of the settings that `init` depends on which must have this type. */
interface ExpectedType {
  type: string;
  names: string[];
  fits(value: unknown): boolean;
}

const settingTypes: ExpectedType[] = [
  { type: "an object", names: ["compilerOptions"], fits: isObject },
  {
    type: "a list of strings",
    names: ["files", "include", "exclude"],
    fits: (value) => isListOf(value, isString),
  },
  {
    type: "a string or a list of strings",
    names: ["extends"],
    fits: (value) => isString(value) || isListOf(value, isString),
  },
  {
    type: 'a list of objects with a "path"',
    names: ["references"],
    fits: (value) => isListOf(value, (item) => isObject(item) && isString(item.path)),
  },
];

const optionTypes: ExpectedType[] = [
  {
    type: "a string",
    names: ["module", "moduleResolution", "target", "rootDir", "outDir", "baseUrl"],
    fits: isString,
  },
  {
    type: "true or false",
    names: [
      "allowImportingTsExtensions",
      "erasableSyntaxOnly",
      "noEmit",
      "rewriteRelativeImportExtensions",
      "verbatimModuleSyntax",
    ],
    fits: (value) => typeof value === "boolean",
  },
];

function describeWrongType(settings: unknown): string | undefined {
  if (!isObject(settings)) return "it must hold an object";
  const options = isObject(settings.compilerOptions) ? settings.compilerOptions : {};
  return firstMisfit(settings, settingTypes) ?? firstMisfit(options, optionTypes);
}

function firstMisfit(values: Record<string, unknown>, types: ExpectedType[]): string | undefined {
  for (const { type, names, fits } of types) {
    for (const name of names) {
      const value = values[name];
      // tsc takes null for a setting that is not given.
      if (value !== undefined && value !== null && !fits(value)) return `"${name}" must be ${type}`;
    }
  }
  return undefined;
}
