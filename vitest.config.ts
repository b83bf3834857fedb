import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // The default leaves a core idle, which halves the speed of a small machine.
    maxWorkers: "100%",
    // Files share a worker, and with it the compilers and libraries that it has loaded.
    isolate: false,
    // Most tests start real compilers.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    globalSetup: "test/support/scratch-root.ts",
    projects: [
      {
        extends: true,
        test: {
          name: "offline",
          include: ["test/**/*.test.ts", "!test/{browser,install}/**"],
          // Node.js would parse these certificates at each of some thousand starts.
          env: { NODE_EXTRA_CA_CERTS: "" },
        },
      },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      { extends: true, test: { name: "install", include: ["test/install/*.test.ts"] } },
    ],
  },
});
