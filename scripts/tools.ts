import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Where tests and benchmarks find the real compilers and Google's protos.

export const root: string = fileURLToPath(new URL("..", import.meta.url));
export const nodeModules: string = join(root, "node_modules");
export const googleProtos: string = join(nodeModules, "google-proto-files");
export const pluginPath: string = join(root, "bin/protoc-gen-routing.cjs");
export const pluginFlag: string = `--plugin=protoc-gen-routing=${pluginPath}`;
export const benchScratch: string = join(nodeModules, ".cache/bench");
export const protoc: string = join(nodeModules, "protoc/protoc.cjs");
export const buf: string = join(nodeModules, "@bufbuild/buf/bin/buf");

/** Every proto of `google-proto-files` that declares a service. */
export function googleServiceFiles(): string[] {
  return ["google", "grafeas"]
    .flatMap((folder) =>
      readdirSync(join(googleProtos, folder), { recursive: true, encoding: "utf8" }).map(
        (name) => `${folder}/${name}`,
      ),
    )
    .filter((name) => name.endsWith(".proto"))
    .filter((name) => /^\s*service\s/m.test(readFileSync(join(googleProtos, name), "utf8")))
    .sort();
}
