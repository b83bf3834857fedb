import { dirname, join, resolve } from "node:path";
import { readText } from "../../support/read-text.js";
import { isWithin, statOf } from "../files-under.js";
import { parseBufYaml } from "../toolchain/buf-yaml.js";

export const bufYaml = `# Without this file, buf takes the whole folder for your protos, and "buf format -w" rewrites
# Google's in node_modules. The folder proto need not exist until you have protos of your own.
version: v2
modules: [{ path: proto }]
`;

/** Whether a new buf.yaml here would take the place of a configuration that the user has. */
export function hasBufConfiguration(): boolean {
  const here = resolve();
  if (["buf.yaml", "buf.work.yaml", "proto/buf.yaml"].some(statOf)) return true;
  for (let folder = here; folder !== dirname(folder); ) {
    folder = dirname(folder);
    const modules = ["buf.yaml", "buf.work.yaml"].flatMap((name) => modulesIn(join(folder, name)));
    if (modules.some((module) => isWithin(module, here) || isWithin(here, module))) return true;
  }
  return false;
}

/** The folders of the modules that a buf.yaml or buf.work.yaml declares. */
function modulesIn(file: string): string[] {
  if (!statOf(file)?.isFile()) return [];
  type Configuration = { modules?: { path?: string }[]; directories?: string[] } | null;
  const { modules, directories } = (parseBufYaml(readText(file), file) as Configuration) ?? {};
  const paths = modules?.map(({ path = "." }) => path) ?? directories ?? ["."];
  return paths.map((path) => resolve(dirname(file), String(path)));
}
