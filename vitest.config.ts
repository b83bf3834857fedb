import { availableParallelism } from "node:os";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import manifest from "./package.json" with { type: "json" };

// At each of many starts, Node.js would parse these certificates, and buf would start threads.
const env = { NODE_EXTRA_CA_CERTS: "", GOMAXPROCS: "1" };
// They fill the heap, or measure it.
const needOwnProcess = ["google/all-apis", "interceptors/memory"].map(
  (name) => `test/${name}.test.ts`,
);

const projects: NonNullable<TestProjectInlineConfiguration["test"]>[] = [
  // Projects start in the order of their names, and this one has the longest file.
  { name: "offline-alone", include: needOwnProcess, env },
  {
    name: "offline-shared",
    include: ["test/**/*.test.ts"],
    exclude: ["test/{advice,browser,install,proxy,versions}/**", ...needOwnProcess],
    env,
    // Files share a worker, and with it the libraries that it has loaded and parsed.
    isolate: false,
  },
  { name: "advice", include: ["test/advice/*.test.ts"], env },
  { name: "browser", include: ["test/{browser,proxy}/*.test.ts"] },
  { name: "install", include: ["test/install/*.test.ts"] },
  { name: "versions", include: ["test/versions/*.test.ts"], env },
];

export default defineConfig({
  test: {
    globalSetup: ["test/support/scratch-root.ts", "test/support/warm-plugin.ts"],
    // The differential tests start a process each, and their timers need some of the processor.
    maxConcurrency: 3,
    // The default leaves a core idle. One more than there are cores fills the waits for deadlines.
    maxWorkers: availableParallelism() + 1,
    projects: projects.map((project) => ({
      define: { PACKAGE: JSON.stringify({ name: manifest.name, version: manifest.version }) },
      // Most tests start real compilers.
      test: { testTimeout: 120_000, hookTimeout: 300_000, ...project },
    })),
  },
});
