import { readRulesFiles } from "../src/rules/file/rules-file.js";
import { formatDiagnostic } from "../src/support/diagnostic.js";

const file = "src/rules/builtin.yaml";

/** The text of a module that holds the built-in rules, so that a run need not parse them. */
export function builtinRulesModule(): string {
  const { routing, diagnostics } = readRulesFiles([file]);
  if (diagnostics.length > 0) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
  const entries = routing.map(([{ text }, rule]) => [text, { ...rule, source: "builtin" }]);
  // Users never see a place in this file.
  const json = JSON.stringify(entries, (key, value) => (key === "at" ? undefined : value));
  return [
    `// Made from ${file} by \`npm run build\`.`,
    'import type { DeclaredRouting } from "./declared.js";',
    `export const builtinRules = new Map<string, DeclaredRouting>(${json});`,
    "",
  ].join("\n");
}
