import { folderWith } from "../files-under.js";

const commandByLockFile = {
  "package-lock.json": "npm install",
  "pnpm-lock.yaml": "pnpm add",
  "yarn.lock": "yarn add",
  "bun.lock": "bun add",
  "bun.lockb": "bun add",
};

/** How this project adds packages. Any other package manager would rearrange its node_modules. */
export function installCommand(kind?: "dev"): string {
  const found = Object.entries(commandByLockFile)
    .map(([file, command]) => ({ depth: folderWith(file)?.length ?? 0, command }))
    .toSorted((a, b) => b.depth - a.depth);
  const command = found[0]?.command ?? "npm install";
  if (kind === undefined) return command;
  return `${command} ${command === "npm install" ? "--save-dev" : "-D"}`;
}
