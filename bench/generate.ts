import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import {
  benchScratch,
  googleProtos,
  googleServiceFiles,
  pluginPath,
  protoc,
} from "../test/support/tools.js";
import type { HeaderFunction } from "./measure.js";

export interface Service {
  proto: string;
  name: string;
}

export const bigtable: Service = { proto: "google/bigtable/v2/bigtable.proto", name: "Bigtable" };
export const storage: Service = { proto: "google/storage/v2/storage.proto", name: "Storage" };

/** Gives the output folder. */
export function generateAll(protos: string[], options: string, plugin = pluginPath): string {
  const out = mkdtempSync(join(benchScratch, "gen-"));
  const type = options.includes("legacy_commonjs") ? "commonjs" : "module";
  writeFileSync(join(out, "package.json"), JSON.stringify({ type }));
  // JavaScript, since tsx would add a cost to every closure.
  const parameter = ["target=js,import_extension=js", options].filter(Boolean).join(",");
  const flags = [
    `-I${googleProtos}`,
    `--plugin=protoc-gen-routing=${plugin}`,
    `--routing_out=${parameter}:${out}`,
  ];
  execFileSync(protoc, [...flags, ...protos], { stdio: "pipe" });
  return out;
}

/** Gives the module's path. */
export function generate({ proto, name }: Service, options: string, plugin?: string): string {
  return join(
    generateAll([proto], options, plugin),
    proto.replace(/\.proto$/, `-${name}_routing.js`),
  );
}

/** Gives the output folder of a run on Vertex AI v1 and IAM, which have 35 services. */
export function generateVertex(options: string, plugin?: string): string {
  const protos = googleServiceFiles().filter((name) =>
    /^google\/(cloud\/aiplatform|iam)\/v1\/[^/]*$/.test(name),
  );
  return generateAll(protos, options, plugin);
}

export function importFile<Export>(path: string): Promise<Record<string, Export>> {
  return import(pathToFileURL(path).href);
}

/** A module of this folder, compiled as a user's would be. tsx adds a cost to every closure. */
export function importCompiled<Module>(name: string): Promise<Module> {
  const outfile = join(benchScratch, `${name}.mjs`);
  const entryPoints = [join(import.meta.dirname, `${name}.ts`)];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });
  return import(pathToFileURL(outfile).href);
}

export function importGenerated(
  service: Service,
  options: string,
  plugin?: string,
): Promise<Record<string, HeaderFunction<unknown>>> {
  return importFile(generate(service, options, plugin));
}
