import { availableParallelism } from "node:os";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import manifest from "./package.json" with { type: "json" };

// At each of many starts, Node.js would parse these certificates, and buf would start threads.
const env = { NODE_EXTRA_CA_CERTS: "", GOMAXPROCS: "1" };
// Files share a worker, and with it the libraries that it has loaded and parsed.
const shared = { env, isolate: false };

const slow = ["test/**/*.slow.test.ts", "test/{advice,browser,proxy,versions}/*.test.ts"];
const needsRegistry = ["test/install/*.test.ts"];
const installed = "**/node_modules/**";
// They fill the heap, or measure it.
const needOwnProcess = ["test/**/{all-apis,memory}.slow.test.ts"];

const projects: NonNullable<TestProjectInlineConfiguration["test"]>[] = [
  {
    name: "quick",
    include: ["test/**/*.test.ts"],
    exclude: [...slow, ...needsRegistry, installed],
    ...shared,
  },
  // Projects start in the order of their names, and these two have the longest files.
  { name: "slow-1-install", include: needsRegistry, env: { npm_config_audit: "false" } },
  { name: "slow-2-alone", include: needOwnProcess, env },
  { name: "slow-3-shared", include: slow, exclude: [...needOwnProcess, installed], ...shared },
];

// test/run-slow installs these, and sets the variable.
if (process.env.OTHER_LIBRARIES) {
  const interceptors = "test/interceptors/**/*.test.ts";
  const sets = {
    // The option google=true does not take Connect 1.
    oldest: [
      interceptors,
      "test/templates/google/**/{channel,faults,plain-library}.slow.test.ts",
      "test/templates/google/endpoint.test.ts",
    ],
    newest: [interceptors, "test/templates/google/**/*.test.ts"],
  };
  for (const [set, include] of Object.entries(sets)) {
    const withLibraries = { ...env, LIBRARIES: `test/versions/${set}` };
    projects.push(
      {
        name: `slow-2-${set}`,
        include,
        exclude: needOwnProcess,
        env: withLibraries,
        isolate: false,
      },
      {
        name: `slow-4-${set}`,
        include: ["test/interceptors/memory.slow.test.ts"],
        env: withLibraries,
      },
    );
  }
}

export default defineConfig({
  test: {
    globalSetup: ["test/support/setup.ts", "test/support/warm-plugin.ts"],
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
