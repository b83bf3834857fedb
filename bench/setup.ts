import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { filesUnder } from "../src/cli/files-under.js";
import { benchScratch, googleProtos, nodeModules, pluginPath } from "../test/support/tools.js";
import { baselinePlugin } from "./baseline.js";
import { medians, printTable, times } from "./measure.js";

/** A folder in which `init` can run, and a function that runs a program there. */
export function emptyProject(): { cwd: string; run(program: string, ...args: string[]): void } {
  const cwd = join(benchScratch, "project");
  const bin = join(cwd, "node_modules/.bin");
  // buf needs the protos below its folder. The other packages are found further up.
  cpSync(googleProtos, join(cwd, "node_modules/google-proto-files"), { recursive: true });
  mkdirSync(bin);
  symlinkSync(pluginPath, join(bin, "protoc-gen-routing"));
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const PATH = [bin, join(nodeModules, ".bin"), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH };
  return {
    cwd,
    run: (program, ...args) => execFileSync(program, args, { cwd, env, stdio: "pipe" }),
  };
}

/** Times `init pubsub`, and `buf generate` and `check` on the files that it writes. */
export async function benchSetup(): Promise<void> {
  const { cwd, run } = emptyProject();
  const milliseconds = (program: string, ...args: string[]): number => {
    const start = performance.now();
    run(program, ...args);
    return performance.now() - start;
  };
  const baseline = baselinePlugin();
  const ms = await medians(21, {
    init() {
      for (const name of ["buf.yaml", "buf.gen.yaml", "client.js", "gen"]) {
        rmSync(join(cwd, name), { recursive: true, force: true });
      }
      return milliseconds("protoc-gen-routing", "init", "pubsub");
    },
    generate: () => milliseconds("buf", "generate"),
    checkAll: () => milliseconds("protoc-gen-routing", "check", "--all"),
    check: () => milliseconds("protoc-gen-routing", "check"),
    // Its command runs the same plugin, so that the same files are current.
    baselineCheck: () => (baseline ? milliseconds(baseline, "check") : 0),
    withoutUs() {
      const whole = readFileSync(join(cwd, "buf.gen.yaml"), "utf8");
      const template = whole.slice(0, whole.indexOf("  - local: protoc-gen-routing"));
      return milliseconds("buf", "generate", "--template", template);
    },
  });
  const perFile = (formatter: string, ...format: string[]): number => {
    run("buf", "generate");
    run(formatter.split(" ")[0] ?? "", ...format, "gen");
    const total = milliseconds("protoc-gen-routing", "check", "--all", "--formatter", formatter);
    return (total - ms.checkAll) / filesUnder(join(cwd, "gen"), []).length;
  };
  // Without a configuration of its own, Biome would take this repository's, and skip the folder.
  writeFileSync(join(cwd, "biome.json"), "{}");
  writeFileSync(join(cwd, ".prettierrc"), "{}");
  printTable("What `--formatter` adds", [
    {
      Formatter: "Prettier",
      "For each file, ms": perFile(
        "prettier --with-node-modules --stdin-filepath",
        "--with-node-modules",
        "--write",
      ),
    },
    {
      Formatter: "Biome",
      "For each file, ms": perFile("biome format --stdin-file-path", "format", "--write"),
    },
  ]);
  const row = (work: string, ours: number, against: string, other: number) => ({
    Work: work,
    "Time, ms": ours,
    "Compared with": against,
    "Its time, ms": other,
    Ratio: times(ours / other),
  });
  printTable("Setting up for Pub/Sub", [
    row("`buf generate`", ms.generate, "the same with protoc-gen-es alone", ms.withoutUs),
    row("`init pubsub`", ms.init, "`buf generate`", ms.generate),
    row("`check --all`", ms.checkAll, "`buf generate`", ms.generate),
    row("`check`", ms.check, "`buf generate`", ms.generate),
    ...(baseline ? [row("`check`", ms.check, "the baseline's", ms.baselineCheck)] : []),
  ]);
}
