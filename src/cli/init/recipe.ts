// The files that `init` writes. For Storage they are those of `examples/google`.
import type { DescService } from "@bufbuild/protobuf";
import { stringify } from "yaml";
import { hostOf } from "../../rules/endpoint.js";
import { lowerFirst } from "../../support/casing.js";
import { statOf } from "../files-under.js";
import { mixinFolders } from "../services.js";
import { type Api, mainHost } from "./api.js";
import { importLine, type Project } from "./project.js";

export function bufGenYaml(googleProtos: string, folder: string, project: Project): string {
  // The API may be one of the mixins.
  const others = [...Object.values(mixinFolders), "google/rpc"].filter((one) => one !== folder);
  // TypeScript would not copy JavaScript files to its output folder.
  const options = [project.language === "ts" ? "target=ts" : "target=js+dts"];
  if (project.usesRequire) options.push("js_import_style=legacy_commonjs");
  if (project.importExtension !== "") {
    options.push(`import_extension=${project.importExtension.slice(1)}`);
  }
  if (project.erasableSyntaxOnly) options.push("erasable_syntax=true");
  const gen = `${project.sourceFolder}gen`;
  const out = stringify(gen).trim();
  // Cleaning would delete the files that are there already.
  const clean = statOf(gen) ? "" : "clean: true\n";
  return `version: v2
${clean}inputs:
  - directory: ${googleProtos}
    paths:
      - ${googleProtos}/${folder} # your API
${others.map((other) => `      - ${googleProtos}/${other}`).join("\n")}
plugins:
  - local: protoc-gen-es
    out: ${out}
    opt: [${options.join(", ")}]
    strategy: all
    include_imports: true
  - local: protoc-gen-routing
    out: ${out}
    opt: [index=true, interceptor=connect, google=true, ${options.join(", ")}]
    strategy: all
`;
}

export function clientPath({ sourceFolder, language }: Project): string {
  return `${sourceFolder}client.${language}`;
}

export function clientFile(api: Api, project: Project): string {
  const isTyped = project.language === "ts";
  const fromGoogle = ["createGoogleTransport", ...(isTyped ? ["type GoogleTransportOptions"] : [])];
  const exported = "{ createClients, createGoogleTransport };";
  return `${importLine(["createClient"], "@connectrpc/connect", project)}
${serviceImports(api, project).join("\n")}
${importLine(fromGoogle, "./gen/routing_google", project)}

function createClients(options${isTyped ? ": GoogleTransportOptions" : ""} = {}) {
${bodyOfCreateClients(api).join("\n")}
}

${project.usesRequire ? "module.exports =" : "export"} ${exported}
`;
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
  const hostFor = (service: DescService): string =>
    (own.includes(service) && hostOf(service)) || main;
  const hosts = [...new Set([main, ...own.map(hostFor)])];
  const transportTo = (host: string): string =>
    host === main ? "transport" : `transport${hosts.indexOf(host) + 1}`;

  const transports = hosts.map((host) => {
    const first = own.find((service) => hostOf(service) === host);
    return `  const ${transportTo(host)} = createGoogleTransport(${first?.name}, options);`;
  });
  const clients = [...own, ...api.mixins].map(
    (service) =>
      `    ${lowerFirst(service.name)}: createClient(${service.name}, ${transportTo(hostFor(service))}),`,
  );
  return [...transports, "  return {", ...clients, "  };"];
}
