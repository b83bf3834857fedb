import { readFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../support/errors.js";
import { pluginName } from "../../support/identity.js";
import { filesUnder, folderWith, shownPath, statOf } from "../files-under.js";
import { findTool } from "../toolchain/find-tool.js";
import { readRecords, recorderScript } from "../toolchain/recorder.js";
import { type Sandbox, withSandbox } from "../toolchain/sandbox.js";
import { shellOf } from "../toolchain/shell.js";
import { type Api, readApi } from "./api.js";
import { bufYaml, hasBufConfiguration } from "./buf-module.js";
import { findApi } from "./find-api.js";
import { firstCall } from "./first-call.js";
import { refuseExisting, writeNewFiles } from "./new-files.js";
import { requirePackages } from "./packages.js";
import { type Project, readProject } from "./project.js";
import { bufGenYaml, clientFile, clientPath } from "./recipe.js";
import { findApiLine, stepsToAdd } from "./second-api.js";

/** The APIs that are reported to have no gRPC endpoint. Nothing in their protos says so. */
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
  const apiLine = findApiLine();
  if (apiLine !== undefined) {
    const steps = stepsToAdd(chooseApi(name, apiLine.googleProtos, tell), apiLine, project);
    throw new Error(["buf.gen.yaml exists, and init overwrites nothing.", ...steps].join("\n"));
  }
  refuseExisting(["buf.gen.yaml", client]);
  const googleProtos = requirePackages();
  const folder = chooseApi(name, googleProtos, tell);

  const genYaml = bufGenYaml(googleProtos, folder, project);
  const bufFiles = {
    ...(!hasBufConfiguration() && { "buf.yaml": bufYaml }),
    "buf.gen.yaml": genYaml,
  };
  const api = await withSandbox(async (sandbox) => {
    await refuseModuleAround(googleProtos, sandbox);
    tell(`Generating the code for ${folder}. A large API takes minutes.`);
    const { api, generated } = await generateAside(folder, genYaml, sandbox);
    writeNewFiles({ ...bufFiles, [client]: clientFile(api, project), ...generated });
    return api;
  });
  return [
    `Wrote ${Object.keys(bufFiles).join(", ")}, ${client} and ${project.sourceFolder}gen/ for ${folder}, ${describeStyle(project)}.`,
    ...describeFirstCall(api, project),
    ...(project.advice.length > 0 ? ["", ...project.advice] : []),
  ];
}

function chooseApi(name: string, googleProtos: string, tell: (line: string) => void): string {
  const folder = findApi(name, googleProtos);
  if (restOnlyApis.some((api) => folder.startsWith(api))) {
    // Google's Cloud SQL connector calls this service by gRPC.
    const exception = folder === "google/cloud/sql/v1beta4" ? ", except for SqlDataService," : "";
    tell(
      `warning: ${folder}${exception} is reported to be served only by REST, so a gRPC call to it gets HTTP 404; use Google's own SDK for it`,
    );
  }
  return folder;
}

/** buf takes no input that lies inside a module, and its own advice for that does not fit here. */
async function refuseModuleAround(googleProtos: string, sandbox: Sandbox): Promise<void> {
  const folder = folderWith("buf.yaml", googleProtos);
  if (folder === undefined) return;
  const command = ["ls-files", googleProtos, `--path=${googleProtos}/google/rpc`];
  // Generating shows any other failure.
  const failure = await sandbox
    .run(findTool("buf"), command, { quiet: true })
    .then(() => "", messageOf);
  if (!failure.includes("is contained by module")) return;
  throw new Error(
    [
      `a module of ${shownPath(join(folder, "buf.yaml"))} contains node_modules, so buf cannot read Google's protos there.`,
      'Keep your protos in a folder of their own, such as proto, and write "modules: [{ path: proto }]" in that file.',
      "If it has version v1, move it into that folder instead.",
    ].join("\n"),
  );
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
  const command = ["generate", `--template=${template}`, `--output=${out}`];
  const [codegenRequest] = await readRecords(findTool("buf"), command, sandbox, {
    quiet: false,
  });
  if (codegenRequest === undefined) throw new Error("buf ended without compiling");
  const files = filesUnder(out, []).map((path) => [shownPath(path, out), readFileSync(path)]);
  return { api: readApi(folder, codegenRequest), generated: Object.fromEntries(files) };
}

function describeStyle({ language, usesRequire, importExtension }: Project): string {
  if (language === "js") return `as JavaScript with ${usesRequire ? "require" : "import"}`;
  const ending = importExtension === "" ? "have no extension" : `end in ${importExtension}`;
  return `as TypeScript whose imports ${ending}`;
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
