import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { filesUnder } from "../src/cli/files-under.js";
import { benchScratch, googleProtos, nodeModules, pluginPath } from "../test/support/tools.js";
import { baselinePlugin } from "./baseline.js";
import { medians, printTable, times } from "./measure.js";

/** A folder in which `init` can run, and a function that runs a program there. */
export function emptyProject(plugin: string = pluginPath): {
  cwd: string;
  run(program: string, ...args: string[]): void;
} {
  const cwd = mkdtempSync(join(benchScratch, "project-"));
  const bin = join(cwd, "node_modules/.bin");
  // The recipes name the protos by this path. The other packages are found further up.
  cpSync(googleProtos, join(cwd, "node_modules/google-proto-files"), { recursive: true });
  mkdirSync(bin);
  symlinkSync(plugin, join(bin, "protoc-gen-routing"));
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  return { cwd, run: (...command) => runIn(cwd, command) };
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
      for (const name of ["buf.gen.yaml", "client.js", "gen"]) {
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
      return milliseconds("buf", "generate", "--template", template, "--output", "without-us");
    },
  });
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
  printTable("What `--formatter` adds", [
    costOfFormatter(cwd, ["prettier", "--write"], "prettier --stdin-filepath"),
    costOfFormatter(cwd, ["biome", "format", "--write"], "biome format --stdin-file-path"),
  ]);
}

/** Formatters skip what lies below node_modules, so this works on a copy of the project. */
function costOfFormatter(
  project: string,
  formatAll: string[],
  formatter: string,
): Record<string, string | number> {
  const cwd = mkdtempSync(join(tmpdir(), "bench-"));
  cpSync(project, cwd, { recursive: true });
  const milliseconds = (...command: string[]): number => {
    const start = performance.now();
    runIn(cwd, command);
    return performance.now() - start;
  };
  milliseconds("buf", "generate");
  const plain = milliseconds("protoc-gen-routing", "check", "--all");
  milliseconds(...formatAll, "gen");
  const formatted = milliseconds("protoc-gen-routing", "check", "--all", "--formatter", formatter);
  const files = filesUnder(join(cwd, "gen"), []).length;
  rmSync(cwd, { recursive: true });
  return { Formatter: formatter, Files: files, "For each file, ms": (formatted - plain) / files };
}

function runIn(cwd: string, [program = "", ...args]: string[]): void {
  const folders = [join(cwd, "node_modules/.bin"), join(nodeModules, ".bin"), process.env.PATH];
  const env = { ...process.env, PATH: folders.join(delimiter) };
  execFileSync(program, args, { cwd, env, stdio: "pipe" });
}
