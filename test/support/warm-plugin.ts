// Starting Node.js and loading the plugin costs ten times what a small request does, and the tests
// make some five hundred. So compilers are given a shell script, which hands each request to the
// plugin's code in this process. With COLD=1 the script is left out, and each starts the executable.
import { execFileSync } from "node:child_process";
import { createReadStream, mkdirSync, openSync, symlinkSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { toBinary } from "@bufbuild/protobuf";
import { CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import manifest from "../../package.json";
import { posixWord } from "../../src/cli/toolchain/shell.js";
import { pluginPath } from "./tools.js";

const script = (folder) => `#!/bin/sh
PATH=$PATH:/usr/bin:/bin
run=$(mktemp -d ${posixWord(folder)}/run-XXXXXX)
cat >"$run/request"
mkfifo "$run/verdict"
echo "$run" >${posixWord(folder)}/queue
read -r verdict <"$run/verdict"
[ "$verdict" = answered ] && exec cat "$run/response"
[ "$verdict" = threw ] && { cat "$run/error" >&2; exit 70; }
exec ${posixWord(pluginPath)} <"$run/request"
`;

/** Leaves to the executable any request that needs its working folder or its standard error. */
async function answer(run) {
  const { readEncodedCodegenRequest } = await import("../../src/plugin/codegen-request/read.js");
  const { runPlugin } = await import("../../src/plugin/plugin.js");
  const request = await readEncodedCodegenRequest(createReadStream(join(run, "request")));
  if (request.proto.parameter.includes("rules=")) return "start";
  const warnings = [];
  const response = await runPlugin(request, (warning) => warnings.push(warning));
  writeFileSync(join(run, "response"), toBinary(CodeGeneratorResponseSchema, response));
  return warnings.length === 0 ? "answered" : "start";
}

export default function setup() {
  const folder = join(process.env.SCRATCH_ROOT, "warm");
  mkdirSync(folder);
  process.env.WARM_PLUGIN = join(folder, "protoc-gen-routing");
  if (process.env.COLD) return symlinkSync(pluginPath, process.env.WARM_PLUGIN);

  globalThis.PACKAGE = manifest;
  writeFileSync(process.env.WARM_PLUGIN, script(folder), { mode: 0o755 });
  execFileSync("mkfifo", [join(folder, "queue")]);
  // Opened for writing too, so that it does not end when a script closes it.
  const input = new Socket({ fd: openSync(join(folder, "queue"), "r+"), writable: false });
  createInterface({ input }).on("line", async (run) => {
    const verdict = await answer(run).catch((error) => {
      writeFileSync(join(run, "error"), `${error.stack}\n`);
      return "threw";
    });
    await writeFile(join(run, "verdict"), `${verdict}\n`);
  });
  return () => input.destroy();
}
