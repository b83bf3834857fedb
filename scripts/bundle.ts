import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import manifest from "../package.json" with { type: "json" };
import { builtinRulesModule } from "./builtin-rules.js";
import { fragmentsModule } from "./fragments.js";
import { noticesFor } from "./notices.js";

/** Replaces the text of one of protoplugin's files. The build fails if that changes nothing. */
function patchProtoplugin(file: string, patch: (source: string) => string): Plugin {
  return {
    name: `patch ${file}`,
    setup(bundler) {
      let isPatched = false;
      const filter = new RegExp(`protoplugin.dist.esm.${file}$`);
      bundler.onLoad({ filter }, ({ path }) => {
        const source = readFileSync(path, "utf8");
        const contents = patch(source);
        isPatched = contents !== source;
        return { contents };
      });
      bundler.onEnd(() => {
        if (!isPatched) throw new Error(`the patch for protoplugin's ${file} no longer applies`);
      });
    },
  };
}

// protoplugin loads TypeScript at start-up, but needs it only to transpile for a plugin that lacks
// a js or dts generator. This plugin has both.
const withoutTranspiler = patchProtoplugin("transpile.js", () => "export let transpile;");

// protoplugin sorts imported names by the user's locale, and output must not depend on that.
const withFixedLocale = patchProtoplugin("generated-file.js", (source) =>
  source.replace(/\.localeCompare\(([^)]*)/g, '$&, "en"'),
);

// The reader of rules files is an entry point, and stays out of the other bundles.
const withLazyRulesReader: Plugin = {
  name: "with-lazy-rules-reader",
  setup(bundler) {
    const namespace = "lazy";
    bundler.onResolve({ filter: /^\.\/file\/rules-file\.js$/ }, ({ path }) => ({
      path,
      namespace,
    }));
    bundler.onLoad({ filter: /./, namespace }, () => ({
      contents:
        'module.exports = require("node:module").createRequire(__filename)("./rules-file.cjs");',
    }));
  },
};

writeFileSync("src/emit/fragments.gen.ts", fragmentsModule());
writeFileSync("src/rules/builtin.gen.ts", builtinRulesModule());
rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: [
    "src/plugin/plugin-main.ts",
    "src/cli/cli-main.ts",
    "src/rules/file/rules-file.ts",
    "src/cli/toolchain/recorder-main.ts",
  ],
  entryNames: "[name]",
  metafile: true,
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  // Its main file loads the others in a way that a bundler cannot follow.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  // As `require`, so that no run starts the loader of ES modules.
  supported: { "dynamic-import": false },
  // The bundles get these two values, and not the rest of package.json.
  define: { PACKAGE: JSON.stringify({ name: manifest.name, version: manifest.version }) },
  plugins: [withoutTranspiler, withFixedLocale, withLazyRulesReader],
  logLevel: "warning",
});
writeFileSync("dist/THIRD_PARTY_NOTICES.txt", noticesFor(Object.keys(metafile.inputs)));
