// Starting Node.js and loading the plugin costs ten times what a small request does, and the tests
// make hundreds. So compilers are given a shell script, which hands each request to one process that
// has loaded the plugin's source. With COLD=1 the script is left out, and each starts the executable.
import { execFileSync, fork } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { name, version } from "../../package.json";
import { posixWord } from "../../src/cli/toolchain/shell.js";
import { nodeModules, pluginPath } from "./tools.js";

const script = (folder) => `#!/bin/sh
PATH=$PATH:/usr/bin:/bin
run=$(mktemp -d ${posixWord(folder)}/run-XXXXXX)
cat >"$run/request"
pwd -P >"$run/folder"
mkfifo "$run/status"
exec 3<>"$run/status"
echo "$run" >${posixWord(folder)}/queue
read -r status <&3
[ -e "$run/stderr" ] && cat "$run/stderr" >&2
[ "$status" = 0 ] && exec cat "$run/stdout"
exit "$status"
`;

export default function setup() {
  const folder = join(process.env.SCRATCH_ROOT, "warm");
  mkdirSync(folder);
  process.env.WARM_PLUGIN = join(folder, "protoc-gen-routing");
  if (process.env.COLD) return symlinkSync(pluginPath, process.env.WARM_PLUGIN);

  writeFileSync(process.env.WARM_PLUGIN, script(folder), { mode: 0o755 });
  execFileSync("mkfifo", [join(folder, "queue")]);
  symlinkSync(nodeModules, join(folder, "node_modules"));
  buildSync({
    entryPoints: [join(import.meta.dirname, "warm-plugin-server.ts")],
    outfile: join(folder, "server.mjs"),
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    define: { PACKAGE: JSON.stringify({ name, version }) },
  });
  const server = fork(join(folder, "server.mjs"), [join(folder, "queue")], { execArgv: [] });
  return () => server.kill();
}
