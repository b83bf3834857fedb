import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { ts } from "ts-morph";

const biome = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");

/** A TypeScript file without its types, and otherwise as it was written. */
export function toJavaScript(source: string): string {
  const compilerOptions = { target: ts.ScriptTarget.ES2020, module: ts.ModuleKind.ES2020 };
  // TypeScript drops empty lines, and keeps comments.
  const marked = source.replaceAll("\n\n", "\n//EMPTY\n");
  const { outputText } = ts.transpileModule(marked, { compilerOptions });
  return execFileSync(process.execPath, [biome, "format", "--stdin-file-path=template.js"], {
    input: outputText.replaceAll("//EMPTY", ""),
    encoding: "utf8",
  });
}
