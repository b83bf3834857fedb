// Answers the requests of the script in warm-plugin.ts, one at a time. Its argument is their queue.
import { createReadStream, openSync, readFileSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { toBinary } from "@bufbuild/protobuf";
import { CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import { readCodegenRequest } from "../../src/plugin/codegen-request/read.js";
import { runPlugin } from "../../src/plugin/plugin.js";

async function answer(run) {
  // Rules files are read from the compiler's folder.
  process.chdir(readFileSync(join(run, "folder"), "utf8").slice(0, -1));
  const request = await readCodegenRequest(createReadStream(join(run, "request")));
  let stderr = "";
  const response = await runPlugin(request, (warning) => {
    stderr += `${warning}\n`;
  });
  writeFileSync(join(run, "stdout"), toBinary(CodeGeneratorResponseSchema, response));
  return { status: 0, stderr };
}

process.on("disconnect", () => process.exit());
// Opened for writing too, so that it does not end when a script closes it.
const input = new Socket({ fd: openSync(process.argv[2], "r+"), writable: false });
for await (const run of createInterface({ input })) {
  const { status, stderr } = await answer(run).catch((error) => ({
    status: 70,
    stderr: error.stack,
  }));
  if (stderr !== "") writeFileSync(join(run, "stderr"), stderr);
  // Opened for reading too, so that a script that was killed cannot block the others.
  writeFileSync(join(run, "status"), `${status}\n`, { flag: "r+" });
}
