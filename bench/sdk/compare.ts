import { execFileSync } from "node:child_process";
import { mkdtempSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { filesUnder } from "../../src/cli/files-under.js";
import { benchScratch } from "../../test/support/tools.js";
import { baselinePlugin } from "../baseline.js";
import { median, printTable } from "../measure.js";
import { runClient, setUpProject, startServer } from "./project.js";

type Package = keyof typeof manifest.devDependencies;

const connect: Package[] = [
  "@bufbuild/protobuf",
  "@connectrpc/connect",
  "@connectrpc/connect-node",
];

/** By the names in client.js, each with what it needs in production. */
const contenders: Record<string, { title: string; packages: Package[] }> = {
  sdk: { title: "`@google-cloud/pubsub`", packages: ["@google-cloud/pubsub"] },
  init: { title: "`init`'s client", packages: [...connect, "google-auth-library"] },
  connect: { title: "Connect with no interceptor", packages: connect },
  niceGrpc: {
    title: "The nice-grpc recipe",
    packages: [
      "@bufbuild/protobuf",
      "@grpc/grpc-js",
      "google-auth-library",
      "nice-grpc",
      "nice-grpc-common",
    ],
  },
  grpcJs: {
    title: "The grpc-js recipe",
    packages: ["@grpc/grpc-js", "@grpc/proto-loader", "google-auth-library"],
  },
};

interface Figures {
  untilFirst: number;
  perCall: number;
}

/** Compares whole clients. Each runs in a process of its own, and the server runs in this one. */
export async function benchSdk(): Promise<void> {
  const baseline = baselinePlugin();
  const ours = setUpProject();
  const projects = baseline ? [ours, setUpProject(baseline)] : [ours];
  const { server, port } = await startServer();
  const runs = Object.keys(contenders).flatMap((name) => projects.map((cwd) => ({ name, cwd })));
  const samples: (Figures & { name: string; cwd: string })[] = [];
  for (let round = 0; round < 7; round++) {
    for (const { name, cwd } of round % 2 === 0 ? runs : runs.toReversed()) {
      samples.push({ name, cwd, ...(await runClient<Figures>(cwd, name, "small", port)) });
    }
  }
  server.forceShutdown();

  const rows = Object.entries(contenders).map(([name, { title, packages }]) => {
    const medianOf = (figure: keyof Figures, project: string | undefined): number => {
      const own = samples.filter((sample) => sample.name === name && sample.cwd === project);
      return median(own.map((sample) => sample[figure]));
    };
    return {
      Client: title,
      "Until the first response, ms": medianOf("untilFirst", ours) / 1000,
      "For each call, µs": medianOf("perCall", ours),
      ...(baseline && { "The baseline's, µs": medianOf("perCall", projects[1]) }),
      "Installed for production, MB": installedBytes(packages) / 1e6,
    };
  });
  printTable("Whole clients, in processor time", rows);
}

/** The size of the files that npm installs for these packages, in the versions that we pin. */
function installedBytes(packages: Package[]): number {
  const cwd = mkdtempSync(join(benchScratch, "install-"));
  const dependencies = Object.fromEntries(
    packages.map((name) => [name, manifest.devDependencies[name]]),
  );
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ dependencies }));
  execFileSync("npm", ["install", "--prefer-offline", "--ignore-scripts"], { cwd, stdio: "pipe" });
  return filesUnder(join(cwd, "node_modules"), []).reduce(
    (sum, path) => sum + statSync(path).size,
    0,
  );
}
