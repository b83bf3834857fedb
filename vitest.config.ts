import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/scratch-root.ts",
    // The default leaves a core idle, which halves the speed of a small machine.
    maxWorkers: "100%",
    // Most tests start real compilers.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
