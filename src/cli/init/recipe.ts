// The files that `init` writes are those of `examples/google`, which are for Storage, with the
// changes that the manual describes for another API and another kind of project.
import type { DescService } from "@bufbuild/protobuf";
import { stringify } from "yaml";
import { lowerFirst } from "../../support/casing.js";
import { type Api, hostOf, mainHost } from "./api.js";
import { googleProtos } from "./packages.js";
import { importLine, type Project } from "./project.js";
import { bufGenYaml, bufYaml, clientJs, clientTs } from "./recipe.gen.js";

export type BufFiles = Record<"buf.yaml" | "buf.gen.yaml", string>;

export function bufFiles(folder: string, project: Project): BufFiles {
  const path = `${googleProtos}/${folder}`;
  // TypeScript would not copy JavaScript files to its output folder.
  const options = [project.language === "ts" ? "target=ts" : "target=js+dts"];
  if (project.usesRequire) options.push("js_import_style=legacy_commonjs");
  if (project.importExtension !== "") options.push("import_extension=js");
  if (project.erasableSyntaxOnly) options.push("erasable_syntax=true");
  const out = stringify(`${project.sourceFolder}gen`).trim();
  return {
    "buf.yaml": bufYaml,
    "buf.gen.yaml": bufGenYaml
      // The API may be one of the mixins.
      .replace(`      - ${path}\n`, "")
      .replace(/\S+(?= # your API)/, path)
      .replaceAll("target=js+dts, import_extension=js", options.join(", "))
      .replaceAll("out: gen", () => `out: ${out}`),
  };
}

export function clientPath({ sourceFolder, language }: Project): string {
  return `${sourceFolder}client.${language}`;
}

export function clientFile(api: Api, project: Project): string {
  const example = project.language === "ts" ? clientTs : clientJs;
  const text = example
    .replace(/^import \{ (.*) \} from "(.*?)(?:\.js)?";$/gm, (_, names, from) =>
      importLine([names], from, project),
    )
    .replace(/^.*\bLocations \}.*(\n.*_pb\b.*)+/m, () => serviceImports(api, project).join("\n"))
    .replace(/^ {2}const transport =.*?^ {2}\};/ms, () => bodyOfCreateClients(api).join("\n"));
  if (!project.usesRequire) return text;
  return `${text.replace(/^export /gm, "")}\nmodule.exports = { createClients, createGoogleTransport };\n`;
}

function serviceImports({ own, mixins }: Api, project: Project): string[] {
  const files = new Set([...own.map(({ service }) => service), ...mixins].map(({ file }) => file));
  return [...files]
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, services }) => {
      const names = services.map((service) => service.name).sort();
      return importLine(names, `./gen/${name}_pb`, project);
    });
}

/** Each host gets one transport. The mixins are served by the API's main host. */
function bodyOfCreateClients(api: Api): string[] {
  const own = api.own.map(({ service }) => service);
  const main = mainHost(api);
  const hostFor = (service: DescService): string | undefined =>
    own.includes(service) ? (hostOf(service, api) ?? main) : main;
  const hosts = [...new Set([main, ...own.map(hostFor)])];
  const transportTo = (host: string | undefined): string =>
    host === main ? "transport" : `transport${hosts.indexOf(host) + 1}`;

  const transports = hosts.map((host) => {
    const first = own.find((service) => hostOf(service, api) === host);
    return `  const ${transportTo(host)} = createGoogleTransport(${first?.name}, options);`;
  });
  const clients = [...own, ...api.mixins].map(
    (service) =>
      `    ${lowerFirst(service.name)}: createClient(${service.name}, ${transportTo(hostFor(service))}),`,
  );
  return [...transports, "  return {", ...clients, "  };"];
}
