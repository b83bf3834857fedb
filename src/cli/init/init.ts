import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pluginName } from "../../support/identity.js";
import { filesUnder, shownPath, statOf } from "../files-under.js";
import { findTool } from "../toolchain/find-tool.js";
import { readRecords, recorderScript } from "../toolchain/recorder.js";
import { type Sandbox, withSandbox } from "../toolchain/sandbox.js";
import { shellOf } from "../toolchain/shell.js";
import { type Api, readApi } from "./api.js";
import { findApi } from "./find-api.js";
import { firstCall } from "./first-call.js";
import { refuseExisting, writeNewFiles } from "./new-files.js";
import { googleProtos, requirePackages } from "./packages.js";
import { type Project, readProject } from "./project.js";
import { bufGenYaml, bufYaml, clientFile, clientPath } from "./recipe.js";
import { hasGoogleApi, stepsToAdd } from "./second-api.js";

/** Nothing in their protos tells these APIs from the others. */
const restOnlyApis = [
  "google/ads/admanager/",
  "google/ads/admob/",
  "google/cloud/compute/",
  "google/cloud/gkeconnect/gateway/",
  "google/cloud/sql/",
];

/**
 * Sets the working folder up for one API, and gives the lines to print. `tell` gets those that
 * cannot wait. If this throws, nothing has been written.
 */
export async function init(args: string[], tell: (line: string) => void): Promise<string[]> {
  const [name] = args;
  if (!name || name.startsWith("-") || args.length > 1) {
    throw new Error(`init takes the name of one API, as in "${pluginName} init pubsub"`);
  }
  const project = readProject();
  const client = clientPath(project);
  const isSecondApi = hasGoogleApi();
  if (!isSecondApi) {
    // buf refuses a buf.yaml of version 2 beside a buf.work.yaml.
    refuseExisting(["buf.yaml", "buf.gen.yaml", "buf.work.yaml", client]);
    requirePackages();
  }

  const folder = findApi(name, googleProtos);
  if (restOnlyApis.some((api) => folder.startsWith(api))) {
    tell(
      `warning: ${folder} is reported to be served only by REST, so a gRPC call to it gets HTTP 404; use Google's own SDK for it`,
    );
  }
  if (isSecondApi) refuseExisting(["buf.yaml", "buf.gen.yaml"], stepsToAdd(folder, project));

  tell(`Generating the code for ${folder}. A large API takes minutes.`);
  const genYaml = bufGenYaml(folder, project);
  const api = await withSandbox(async (sandbox) => {
    const { api, generated } = await generateAside(folder, genYaml, sandbox);
    const files = { "buf.yaml": bufYaml, "buf.gen.yaml": genYaml };
    writeNewFiles({ ...files, [client]: clientFile(api, project), ...generated });
    return api;
  });
  return [
    `Wrote buf.yaml, buf.gen.yaml, ${client} and ${project.sourceFolder}gen/ for ${folder}.`,
    ...describeFirstCall(api, project),
    ...(project.advice.length > 0 ? ["", ...project.advice] : []),
  ];
}

/** Runs buf into the scratch folder. The recorder gets the descriptors from the same compilation. */
async function generateAside(
  folder: string,
  genYaml: string,
  sandbox: Sandbox,
): Promise<{ api: Api; generated: Record<string, Buffer> }> {
  const out = join(sandbox.folder, "out");
  const recorder = { local: [process.execPath, recorderScript], out: "gen", strategy: "all" };
  const template = `${genYaml}  - ${JSON.stringify(recorder)}\n`;
  const command = ["generate", `--config=${bufYaml}`, `--template=${template}`, `--output=${out}`];
  const [codegenRequest] = await readRecords(findTool("buf"), command, sandbox, {
    showErrors: true,
  });
  if (codegenRequest === undefined) throw new Error("buf ended without compiling");
  const files = filesUnder(out, []).map((path) => [shownPath(path, out), readFileSync(path)]);
  return { api: readApi(folder, codegenRequest), generated: Object.fromEntries(files) };
}

function describeFirstCall(api: Api, project: Project): string[] {
  const program = firstCall(api, project);
  if (program === undefined) {
    return [
      `No RPC of this API is known to only read, so there is no first call to try. Start from createClients() in ${clientPath(project)}.`,
    ];
  }
  const { sourceFolder, language } = project;
  const main = `${sourceFolder}main.${language}`;
  const file = statOf(main) ? `${sourceFolder}first-call.${language}` : main;
  const command = shellOf().line(language === "ts" ? ["npx", "tsx", file] : ["node", file]);
  return [
    `For a first call, save this as ${file}, put in your own names, and run: ${command}`,
    "",
    ...program.map((line) => line && `  ${line}`),
  ];
}
