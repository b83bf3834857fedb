import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import manifest from "./package.json" with { type: "json" };

export default defineConfig({
  define: { PACKAGE: JSON.stringify({ name: manifest.name, version: manifest.version }) },
  test: {
    // The default leaves a core idle. One more than there are cores fills the waits for deadlines.
    maxWorkers: availableParallelism() + 1,
    // Files share a worker, and with it the compilers and libraries that it has loaded.
    isolate: false,
    // The type checker makes much garbage.
    execArgv: ["--max-semi-space-size=128"],
    // Most tests start real compilers.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    globalSetup: ["test/support/scratch-root.ts", "test/support/warm-plugin.ts"],
    projects: [
      {
        extends: true,
        test: {
          name: "offline",
          include: ["test/**/*.test.ts", "!test/{browser,install}/**"],
          // At each of a thousand starts, Node.js would parse certificates, and buf start threads.
          env: { NODE_EXTRA_CA_CERTS: "", GOMAXPROCS: "1" },
        },
      },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      { extends: true, test: { name: "install", include: ["test/install/*.test.ts"] } },
    ],
  },
});
