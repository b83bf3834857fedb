import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { benchScratch, googleProtos, pluginFlag, protoc } from "../scripts/tools.js";
import type { HeaderFunction } from "./measure.js";

export interface Service {
  proto: string;
  name: string;
}

export const bigtable: Service = { proto: "google/bigtable/v2/bigtable.proto", name: "Bigtable" };
export const storage: Service = { proto: "google/storage/v2/storage.proto", name: "Storage" };

/** Gives the module's path. It is JavaScript, since tsx would add a cost to every closure. */
export function generate({ proto, name }: Service, options: string): string {
  const out = join(benchScratch, `gen-${options}`);
  mkdirSync(out, { recursive: true });
  writeFileSync(join(out, "package.json"), '{ "type": "module" }');
  const parameter = ["target=js", options].filter(Boolean).join(",");
  execFileSync(
    protoc,
    [`-I${googleProtos}`, pluginFlag, `--routing_out=${parameter}:${out}`, proto],
    { stdio: "pipe" },
  );
  return join(out, proto.replace(/\.proto$/, `-${name}_routing.js`));
}

export function importGenerated(
  service: Service,
  options: string,
): Promise<Record<string, HeaderFunction<unknown>>> {
  return import(pathToFileURL(generate(service, options)).href);
}
