// `npm run bench` runs every part; `npm run bench -- headers` runs the parts that are named.
import { mkdirSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { benchScratch } from "../test/support/tools.js";
import { benchBinary } from "./binary.js";
import { benchHeaders } from "./headers.js";
import { benchIndex } from "./index.js";
import { benchInterceptors } from "./interceptors.js";
import { benchLength } from "./length.js";
import { benchLoopback } from "./loopback.js";
import { benchPlugin } from "./plugin.js";
import { benchSetup } from "./setup.js";
import { benchSize } from "./size.js";

const parts: Record<string, () => Promise<void>> = {
  headers: benchHeaders,
  length: benchLength,
  size: benchSize,
  binary: benchBinary,
  interceptors: benchInterceptors,
  loopback: benchLoopback,
  index: benchIndex,
  plugin: benchPlugin,
  setup: benchSetup,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const { bun, node } = process.versions;
const runtime = bun ? `Bun ${bun}` : `Node.js ${node}`;
console.log(`${runtime}, ${cpus().length} processors, ${cpus()[0]?.model}`);
rmSync(benchScratch, { recursive: true, force: true });
mkdirSync(benchScratch, { recursive: true });
for (const name of names) {
  const part = parts[name];
  if (part === undefined)
    throw new Error(`no part "${name}"; try ${Object.keys(parts).join(", ")}`);
  await part();
}
