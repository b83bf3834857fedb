import { delimiter, join } from "node:path";
import { emptyFolder, mustRun } from "../support/workspace.js";
import { usersPath } from "./readme.js";

/** Installs pnpm or Yarn. `env` puts it on PATH, with the registry of npm and caches of its own. */
export function installPackageManager(specifier) {
  const dir = emptyFolder({ "package.json": "{}" });
  mustRun(dir, ["npm", "install", "--prefer-offline", "--ignore-scripts", specifier]);
  const registry = mustRun(dir, ["npm", "config", "get", "registry"]).stdout.trim();
  const env = {
    PATH: [join(dir, "node_modules/.bin"), usersPath].join(delimiter),
    GITHUB_ACTIONS: "",
    // Yarn 4 refuses this variable.
    YARN_REGISTRY: specifier.startsWith("@yarnpkg/") ? undefined : registry,
    YARN_CACHE_FOLDER: join(dir, "cache"),
    YARN_GLOBAL_FOLDER: join(dir, "global"),
    npm_config_store_dir: join(dir, "store"),
  };
  return { env, registry };
}
