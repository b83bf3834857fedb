import { readFileSync } from "node:fs";

const folder = "examples/google";

/** The text of a module that holds the manual's two files for buf, from which `init` starts. */
export function recipeModule(): string {
  const literal = (name: string): string =>
    JSON.stringify(readFileSync(`${folder}/${name}`, "utf8"));
  return [
    `// Made from ${folder} by \`npm run build\`.`,
    `export const bufYaml: string = ${literal("buf.yaml")};`,
    `export const bufGenYaml: string = ${literal("buf.gen.yaml")};`,
    "",
  ].join("\n");
}
