import { describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { emptyFolder, writeFiles } from "../support/workspace.js";
import { installPackageManager } from "./package-manager.js";
import { type } from "./readme.js";
import { gitUrl, tarball } from "./sources.js";

// package.test.ts has the same for npm.

describe.each([
  ["pnpm", "10.34.10"],
  ["yarn", "1.22.22"],
])("%s %s", (manager, version) => {
  test.each(Object.entries({ tarball, "git URL": gitUrl }))(
    "installs a built plugin from a %s",
    { timeout: 900_000 },
    (_, source) => {
      const { env } = installPackageManager(`${manager}@${version}`);
      const dir = emptyFolder({ "package.json": "{}" });
      const add = `${manager} add -D ${source()}`;
      if (manager === "pnpm" && source === gitUrl) {
        // pnpm builds nothing unless it is allowed to, and prints the setting for that.
        const refusal = type(dir, `! ${add}`, env).stdout;
        writeFiles(dir, { "pnpm-workspace.yaml": /^onlyBuilt.*\n.*/m.exec(refusal)[0] });
      }
      type(dir, add, env);
      expect(type(dir, "node_modules/.bin/protoc-gen-routing --version", env).stdout).toBe(
        `protoc-gen-routing v${manifest.version}\n`,
      );
    },
  );
});
