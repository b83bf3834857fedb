import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/scratch-root.ts",
    // Most tests start real compilers.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
