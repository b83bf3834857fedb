import { readFileSync } from "node:fs";
import { toJavaScript } from "./to-javascript.js";

const folder = "examples/google";

/** The text of a module that holds the manual's files for Storage, from which `init` starts. */
export function recipeModule(): string {
  const read = (name: string): string => readFileSync(`${folder}/${name}`, "utf8");
  const texts = {
    bufYaml: read("buf.yaml"),
    bufGenYaml: read("buf.gen.yaml"),
    clientTs: read("client.ts"),
    clientJs: toJavaScript(read("client.ts")),
  };
  return [
    `// Made from ${folder} by \`npm run build\`.`,
    ...Object.entries(texts).map(
      ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};`,
    ),
    "",
  ].join("\n");
}
