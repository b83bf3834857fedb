import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { freeAddress } from "../support/loopback.js";
import { blocksUnder } from "../support/manual.js";
import { root } from "../support/tools.js";
import { emptyFolder, mustRun, writeFiles } from "../support/workspace.js";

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

/** Exports one more of Google's protos, in the README's words. */
export function exportOperations(dir) {
  const readme = readFileSync(join(root, "README.md"), "utf8");
  const [, flag, then] = /run `buf export` with\s`(.*?)`[^`]*`(.*?)`/.exec(readme);
  const [exporting] = /^npx buf export.*\n/m.exec(readme);
  type(dir, `${exporting} ${flag}\nnpx ${then}`);
}

/** Lets the README's proto import `Operations`, and gives the header of a poll and the report of `check`. */
export function pollImportedService(dir) {
  exportOperations(dir);
  const edit = (name, change) =>
    writeFiles(dir, { [name]: change(readFileSync(join(dir, name), "utf8")) });
  edit(
    "proto/shop/v1/shop.proto",
    (text) => `${text}
    import "google/longrunning/operations.proto";
    message Job { google.longrunning.Operation operation = 1; }`,
  );
  edit("main.ts", (text) =>
    text
      .replace(
        "import",
        'import { Operations } from "./gen/google/longrunning/operations_pb.js";\n$&',
      )
      .replace("Shop.method.getBook", "Operations.method.getOperation")
      .replace("text:", "name:")
      .replace(
        /\(Shop, transport\).*/,
        '(Operations, transport).getOperation({ name: "operations/1" });',
      )
      .replace("book.text", "book.name"),
  );
  return type(dir, "npx buf generate; npx tsx main.ts; npx protoc-gen-routing check --all --strict")
    .stdout;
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
