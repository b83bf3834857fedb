import { relative } from "node:path";
import { readText } from "../../support/read-text.js";
import { folderWith, statOf } from "../files-under.js";

const defaultName = "buf.gen.yaml";

/** The file that buf would read without `--template`. Throws if there is none. */
export function defaultBufGenYaml(): string {
  if (statOf(defaultName)) return defaultName;
  const above = folderWith(defaultName);
  const advice = above
    ? `run this in ${relative(".", above)}, which has one`
    : 'run this where you generate, name one with --template, or give a protoc command after "--"';
  throw new Error(`there is no ${defaultName} here; ${advice}`);
}

/** Throws if an argument is a buf.gen.yaml, which buf would take for an image of protos. */
export function refuseBufGenYaml(argument: string | undefined): void {
  if (argument === undefined || !/\.(ya?ml|json)$/.test(argument)) return;
  if (statOf(argument)?.isFile() && /(^|[{,]\s*)"?plugins"?\s*:/m.test(readText(argument))) {
    throw new Error(`${argument} is a template for buf; write --template ${argument}`);
  }
}
