import { join } from "node:path";
import { lowerFirst } from "../../support/casing.js";
import { readText } from "../../support/read-text.js";
import { filesUnder, shownPath, statOf } from "../files-under.js";
import { servicesIn } from "../services.js";
import { findTool } from "../toolchain/find-tool.js";
import { googleProtos, manualSection } from "./packages.js";
import { importLine, type Project } from "./project.js";
import { clientPath } from "./recipe.js";

/** Vertex AI has dozens, and the lines are alike. */
const maxServices = 3;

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
  const imports: string[] = [];
  const clients: string[] = [];
  for (const path of filesUnder(join(googleProtos, folder), []).sort()) {
    if (!path.endsWith(".proto")) continue;
    const module = `./gen/${shownPath(path, googleProtos).replace(/\.proto$/, "_pb")}`;
    for (const name of servicesIn(path).map((fullName) => fullName.replace(/.*\./, ""))) {
      imports.push(importLine([name], module, project));
      clients.push(
        `const ${lowerFirst(name)} = createClient(${name}, createGoogleTransport(${name}));`,
      );
    }
  }
  const others = clients.length - maxServices;
  return [
    importLine(["createClient"], "@connectrpc/connect", project),
    importLine(["createGoogleTransport"], "./client", project),
    ...imports.slice(0, maxServices),
    "",
    ...clients.slice(0, maxServices),
    ...(others > 0
      ? [`// The same works for the API's other services, of which there are ${others}.`]
      : []),
  ];
}
