// Every command that uses dist/ runs this first, so it does nothing while dist/ is current.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { filesUnder } from "../src/cli/files-under.js";

const stampFile = "dist/.inputs";

/** It covers the `*.gen.ts` files too, so that one which is missing or edited is made again. */
function hashOfInputs(): string {
  const folders = ["src", "templates", "scripts"];
  const files = folders.flatMap((folder) => filesUnder(folder, []));
  const hash = createHash("sha256");
  for (const path of [...files.sort(), "package.json", "package-lock.json", "biome.json"]) {
    if (existsSync(path)) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest("hex");
}

if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== hashOfInputs()) {
  // Loading the tools of the build takes longer than this check.
  await import("./bundle.js");
  writeFileSync(stampFile, hashOfInputs());
}
