import { join } from "node:path";
import { lowerFirst } from "../../support/casing.js";
import { readText } from "../../support/read-text.js";
import { protosAt, shownPath, statOf } from "../files-under.js";
import { servicesIn } from "../services.js";
import { findTool } from "../toolchain/find-tool.js";
import { regionalHint } from "./first-call.js";
import { manualSection } from "./packages.js";
import { importLine, type Project } from "./project.js";
import { clientPath } from "./recipe.js";

const operations = "google/longrunning/operations.proto";

/** A line of buf.gen.yaml that names one of Google's APIs under `paths`. */
export interface ApiLine {
  /** The indentation and the dash. */
  bullet: string;
  googleProtos: string;
}

/** Finds one if the working folder is set up for a Google API already. */
export function findApiLine(): ApiLine | undefined {
  if (!statOf("buf.gen.yaml")?.isFile()) return undefined;
  const pattern = /^( *- +)((?:\.\.\/)*node_modules\/google-proto-files)\//m;
  const [, bullet, googleProtos] = pattern.exec(readText("buf.gen.yaml")) ?? [];
  if (bullet === undefined || googleProtos === undefined) return undefined;
  return statOf(googleProtos) ? { bullet, googleProtos } : undefined;
}

/** What the user must add to the files of an earlier `init` to call the API in `folder` too. */
export function stepsToAdd(
  folder: string,
  { bullet, googleProtos }: ApiLine,
  project: Project,
): string[] {
  const path = `${googleProtos}/${folder}`;
  const generate = [...findTool("buf").typed, "generate"].join(" ");
  const steps = readText("buf.gen.yaml").split(/\s+/).includes(path)
    ? [`buf.gen.yaml already has ${folder}.`]
    : [
        `To add ${folder}, put this line under "paths" in buf.gen.yaml, and run "${generate}":`,
        "",
        bullet + path,
        "",
      ];

  const client = clientPath(project);
  if (statOf(client) && readText(client).includes("createGoogleTransport")) {
    const code = clientCode(googleProtos, folder, project);
    steps.push(`Then make the clients that you need, in a file beside ${client}:`, "");
    return [...steps, ...code.map((line) => line && `  ${line}`)];
  }
  return [...steps, `For the code that makes a client, see ${manualSection("The client file")}.`];
}

function clientCode(googleProtos: string, folder: string, project: Project): string[] {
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
  for (const { name, path } of services) addClient(lowerFirst(name), name, path);
  // Only an API's own host knows its operations.
  const withOperations = services.find(({ path }) => readText(path).includes(`"${operations}"`));
  if (withOperations !== undefined) {
    const { name } = withOperations;
    addClient(`${lowerFirst(name)}Operations`, "Operations", join(googleProtos, operations), name);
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
