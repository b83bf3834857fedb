import { rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { fragmentsModule } from "./fragments.js";

// protoplugin loads TypeScript at start-up, but needs it only to transpile for a plugin that lacks
// a js or dts generator. This plugin has both.
const withoutTranspiler: Plugin = {
  name: "without-transpiler",
  setup(bundler) {
    bundler.onLoad({ filter: /protoplugin[\\/]dist[\\/]esm[\\/]transpile\.js$/ }, () => ({
      contents: "export let transpile;",
    }));
  },
};

writeFileSync("src/emit/fragments.gen.ts", fragmentsModule());
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/plugin-main.ts"],
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  plugins: [withoutTranspiler],
  logLevel: "warning",
});
