import { posix } from "node:path";
import type { GeneratedFile, Schema } from "@bufbuild/protoplugin";
import { quote } from "../support/escape.js";
import { nameList } from "./layout.js";

// Statements between our own files. protoplugin imports only the names that are printed through
// it, and applies `rewrite_imports`, which is meant for libraries.

export interface ImportedName {
  name: string;
  alias?: string;
  typeOnly?: boolean;
}

/** Both paths are from the root of the output, and have no extension. */
export function importStatements(
  names: ImportedName[],
  { from, into }: { from: string; into: string },
  f: GeneratedFile,
  schema: Schema,
): string[] {
  const { importExtension } = schema.options;
  const relative = posix.relative(posix.dirname(`/${into}`), `/${from}`);
  const path = relative.startsWith("../") ? relative : `./${relative}`;
  const specifier = quote(importExtension === "none" ? path : `${path}.${importExtension}`);
  const isCommonJs = f.jsImportStyle === "legacy_commonjs";
  const spell = ({ name, alias = name }: ImportedName): string =>
    alias === name ? name : `${name}${isCommonJs ? ":" : " as"} ${alias}`;
  return byKind(names).map(([kind, group]) =>
    isCommonJs
      ? nameList("const", group.map(spell), ` = require(${specifier});`)
      : nameList(`import${kind}`, group.map(spell), ` from ${specifier};`),
  );
}

export function exportStatements(names: ImportedName[], f: GeneratedFile): string[] {
  if (f.jsImportStyle === "legacy_commonjs") {
    return names.map(({ name }) => `exports.${name} = ${name};`);
  }
  // An empty list still makes the file a module.
  if (names.length === 0) return ["export {};"];
  return byKind(names).map(([kind, group]) =>
    nameList(
      `export${kind}`,
      group.map(({ name }) => name),
      ";",
    ),
  );
}

function byKind(names: ImportedName[]): [kind: string, names: ImportedName[]][] {
  const sorted = names.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const groups: [string, ImportedName[]][] = [
    [" type", sorted.filter(({ typeOnly }) => typeOnly)],
    ["", sorted.filter(({ typeOnly }) => !typeOnly)],
  ];
  return groups.filter(([, group]) => group.length > 0);
}
