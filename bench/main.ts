// `npm run bench` runs every part; `npm run bench -- headers` runs the parts that are named.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { benchScratch } from "../test/support/tools.js";
import { benchBinary } from "./binary.js";
import { benchHeaders } from "./headers.js";
import { benchIndex } from "./index.js";
import { benchInterceptors } from "./interceptors.js";
import { benchLength } from "./length.js";
import { benchLibraries } from "./libraries.js";
import { benchLoopback } from "./loopback.js";
import { benchNames } from "./names.js";
import { benchPlugin } from "./plugin.js";
import { benchSdk } from "./sdk/compare.js";
import { benchDownload } from "./sdk/download.js";
import { benchSetup } from "./setup.js";
import { benchSize } from "./size.js";

const parts: Record<string, () => Promise<void>> = {
  headers: benchHeaders,
  names: benchNames,
  libraries: benchLibraries,
  length: benchLength,
  size: benchSize,
  binary: benchBinary,
  interceptors: benchInterceptors,
  loopback: benchLoopback,
  index: benchIndex,
  plugin: benchPlugin,
  setup: benchSetup,
  sdk: benchSdk,
  download: benchDownload,
};

const [name, ...others] = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const part = parts[name ?? ""];
if (part === undefined) throw new Error(`no part "${name}"; try ${Object.keys(parts).join(", ")}`);
if (others.length === 0) {
  rmSync(benchScratch, { recursive: true, force: true });
  mkdirSync(benchScratch, { recursive: true });
  await part();
} else {
  // Each part gets a process, since the heap that one leaves would change the times of the next.
  for (const one of [name ?? "", ...others]) {
    const args = [...process.execArgv, import.meta.filename, one];
    execFileSync(process.execPath, args, { stdio: "inherit" });
  }
}
