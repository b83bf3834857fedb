import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pluginName } from "../../support/identity.js";
import { filesUnder, shownPath } from "../files-under.js";
import { findTool } from "../toolchain/find-tool.js";
import { readRecords, recorderScript } from "../toolchain/recorder.js";
import { type Sandbox, withSandbox } from "../toolchain/sandbox.js";
import { type Api, readApi } from "./api.js";
import { bufFiles } from "./buf-files.js";
import { clientFile } from "./client-file.js";
import { findApi } from "./find-api.js";
import { firstCall } from "./first-call.js";
import { refuseExisting, writeNewFiles } from "./new-files.js";
import { googleProtos, readProject, requirePackages } from "./project.js";

const typeAdvice = [
  'package.json has no "type", so Node.js warns as it loads these ES modules, and before 20.19 it fails.',
  "Unless the project has CommonJS files of its own, run: npm pkg set type=module",
];

/** Sets the working folder up for one API, and gives the lines to print. If it throws, nothing is written. */
export async function init(args: string[]): Promise<string[]> {
  const [name] = args;
  if (!name || name.startsWith("-") || args.length > 1) {
    throw new Error(`init takes the name of one API, as in "${pluginName} init pubsub"`);
  }
  const project = readProject();
  const extension = project.isTypeScript ? "ts" : "js";
  const client = `client.${extension}`;
  // buf refuses a buf.yaml of version 2 beside a buf.work.yaml.
  refuseExisting(["buf.yaml", "buf.gen.yaml", "buf.work.yaml", client]);
  requirePackages();
  const folder = findApi(name, googleProtos);
  const forBuf = bufFiles(folder, project);

  const api = await withSandbox(async (sandbox) => {
    const { api, generated } = await generateAside(folder, forBuf, sandbox);
    writeNewFiles({ ...forBuf, [client]: clientFile(api, project), ...generated });
    return api;
  });
  return [
    `Wrote buf.yaml, buf.gen.yaml, ${client} and gen/ for ${folder}.`,
    `For a first call, save this as main.${extension}, put in your own names, and run it:`,
    "",
    ...firstCall(api, project).map((line) => line && `  ${line}`),
    ...(project.type || project.isTypeScript ? [] : ["", ...typeAdvice]),
  ];
}

/** Runs buf into the scratch folder. The recorder gets the descriptors from the same compilation. */
async function generateAside(
  folder: string,
  forBuf: ReturnType<typeof bufFiles>,
  sandbox: Sandbox,
): Promise<{ api: Api; generated: Record<string, Buffer> }> {
  const [config = "", template = "", out = ""] = ["buf.yaml", "buf.gen.yaml", "out"].map((name) =>
    join(sandbox.folder, name),
  );
  const recorder = { local: [process.execPath, recorderScript], out: "gen", strategy: "all" };
  writeFileSync(config, forBuf["buf.yaml"]);
  writeFileSync(template, `${forBuf["buf.gen.yaml"]}  - ${JSON.stringify(recorder)}\n`);
  const command = ["generate", `--config=${config}`, `--template=${template}`, `--output=${out}`];
  const [codegenRequest] = await readRecords(findTool("buf"), command, sandbox, false);
  if (codegenRequest === undefined) throw new Error("buf ended without compiling");
  const files = filesUnder(out, []).map((path) => [shownPath(path, out), readFileSync(path)]);
  return { api: readApi(folder, codegenRequest), generated: Object.fromEntries(files) };
}
