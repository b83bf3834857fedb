import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { freeAddress } from "../support/example-project.js";
import { root } from "../support/tools.js";
import { emptyFolder, mustRun, writeFiles } from "../support/workspace.js";

/** The code blocks of one language under a heading of the README or the manual. */
export function blocksUnder(heading, language, page = "README.md") {
  const sections = readFileSync(join(root, page), "utf8").split(/^#+ /m);
  const text = sections.find((section) => section.startsWith(`${heading}\n`));
  return Array.from(text.matchAll(/^```(\w+)\n(.*?)^```/gms))
    .filter(([, found]) => found === language)
    .map(([, , block]) => block);
}

/** A user's PATH has none of this project's tools. */
export const usersPath = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

/** Runs commands as a user's shell would. */
export function type(dir, commands, env = {}) {
  const outside = Object.keys(process.env).filter((name) =>
    /^npm_(?!config_(registry|cache|audit))/i.test(name),
  );
  const unset = Object.fromEntries(outside.map((name) => [name, undefined]));
  return mustRun(dir, ["sh", "-ec", commands], {
    env: { ...unset, PATH: usersPath, npm_config_prefer_offline: "true", ...env },
  });
}

/** Saves the files of the README's main job, and gives what its commands print. */
export async function followReadme(dir, edit = (commands) => commands) {
  const blocks = (language) => blocksUnder("Generate and check", language);
  const address = await freeAddress();
  for (const block of ["proto", "yaml", "ts"].flatMap(blocks)) {
    const [, path] = /(?:\/\/|#) (\S+)\n/.exec(block);
    writeFiles(dir, { [path]: block.replaceAll("50057", address.split(":")[1]) });
  }
  return type(dir, edit(blocks("sh")[0])).stdout;
}

/** Hard links are quick to make. Only the files outside node_modules, and one inside, are rewritten. */
export function copyOfProject(project) {
  const dir = emptyFolder();
  mustRun(project, [
    "sh",
    "-ec",
    `cp -al node_modules "$0"; tar c --exclude=node_modules . | tar xC "$0"`,
    dir,
  ]);
  const lock = "node_modules/.package-lock.json";
  mustRun(dir, ["cp", "-p", "--remove-destination", join(project, lock), lock]);
  return dir;
}
