import { join } from "node:path";
import { lowerFirst } from "../../support/casing.js";
import { readText } from "../../support/read-text.js";
import { protosAt, shownPath, statOf } from "../files-under.js";
import { servicesIn } from "../services.js";
import { findTool } from "../toolchain/find-tool.js";
import { regionalHint } from "./first-call.js";
import { googleProtos, manualSection } from "./packages.js";
import { importLine, type Project } from "./project.js";
import { clientPath } from "./recipe.js";

/** Vertex AI has dozens, and the lines are alike. */
const maxServices = 3;

const operations = "google/longrunning/operations.proto";

/** The start of a line of `paths` that names a folder of Google's protos. */
const pathItem = new RegExp(`^ *- +(?=${googleProtos}/)`, "m");

/** Whether the folder has a buf.gen.yaml that already generates one of Google's APIs. */
export function hasGoogleApi(): boolean {
  if (!statOf("buf.gen.yaml")?.isFile() || !statOf(googleProtos)) return false;
  return pathItem.test(readText("buf.gen.yaml"));
}

/** What the user must add to the files of an earlier `init` to call the API in `folder` too. */
export function stepsToAdd(folder: string, project: Project): string[] {
  const genYaml = readText("buf.gen.yaml");
  const path = `${googleProtos}/${folder}`;
  const generate = [...findTool("buf").typed, "generate"].join(" ");
  const steps = genYaml.split(/\s+/).includes(path)
    ? [`buf.gen.yaml already has ${folder}.`]
    : [
        `To add ${folder}, put this line under "paths" in buf.gen.yaml, and run "${generate}":`,
        "",
        pathItem.exec(genYaml)?.[0] + path,
        "",
      ];

  const client = clientPath(project);
  if (statOf(client) && readText(client).includes("createGoogleTransport")) {
    steps.push(`Then make a client, in a file beside ${client}:`, "");
    return [...steps, ...clientCode(folder, project).map((line) => line && `  ${line}`)];
  }
  return [...steps, `For the code that makes a client, see ${manualSection("The client file")}.`];
}

function clientCode(folder: string, project: Project): string[] {
  const protos = protosAt(join(googleProtos, folder)).sort();
  const services = protos.flatMap((path) =>
    servicesIn(path).map((fullName) => ({ name: fullName.replace(/.*\./, ""), path })),
  );
  const imports: string[] = [];
  const clients: string[] = [];
  function addClient(variable: string, name: string, path: string, hostOf = name): void {
    const module = `./gen/${shownPath(path, googleProtos).replace(/\.proto$/, "_pb")}`;
    imports.push(importLine([name], module, project));
    clients.push(`const ${variable} = createClient(${name}, createGoogleTransport(${hostOf}));`);
  }
  // Only an API's own host knows its operations. The service that has some must be among those shown.
  const withOperations = services.find(({ path }) => readText(path).includes(`"${operations}"`));
  const shown = new Set([withOperations ?? [], services].flat());
  for (const { name, path } of [...shown].slice(0, maxServices))
    addClient(lowerFirst(name), name, path);
  if (withOperations !== undefined) {
    const { name } = withOperations;
    addClient(`${lowerFirst(name)}Operations`, "Operations", join(googleProtos, operations), name);
  }
  const others = services.length - maxServices;
  if (others > 0) {
    clients.push(`// The same works for the API's other services, of which there are ${others}.`);
  }
  return [
    importLine(["createClient"], "@connectrpc/connect", project),
    importLine(["createGoogleTransport"], "./client", project),
    ...imports,
    "",
    ...clients,
    regionalHint,
  ];
}
