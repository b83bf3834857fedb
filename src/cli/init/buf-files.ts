import { needsRequire } from "./client-file.js";
import { googleProtos, type Project } from "./project.js";
import { bufGenYaml, bufYaml } from "./recipe.gen.js";

/** The manual's two files, with the changes that it describes for this API and project. */
export function bufFiles(
  folder: string,
  project: Project,
): Record<"buf.yaml" | "buf.gen.yaml", string> {
  const path = `${googleProtos}/${folder}`;
  // TypeScript would not copy JavaScript files to its output folder.
  const target = project.isTypeScript ? "target=ts" : "target=js+dts";
  const style = needsRequire(project) ? ", js_import_style=legacy_commonjs" : "";
  return {
    "buf.yaml": bufYaml,
    "buf.gen.yaml": bufGenYaml
      // The API may be one of the mixins.
      .replace(`      - ${path}\n`, "")
      .replace(/\S+(?= # your API)/, path)
      .replaceAll("target=js+dts", target + style),
  };
}
