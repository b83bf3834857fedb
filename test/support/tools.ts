import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Where tests and benchmarks find the real compilers and Google's protos.

export const root: string = fileURLToPath(new URL("../..", import.meta.url));
export const nodeModules: string = join(root, "node_modules");
export const googleProtos: string = join(nodeModules, "google-proto-files");
export const pluginPath: string = join(root, "bin/protoc-gen-routing.cjs");
export const pluginFlag: string = `--plugin=protoc-gen-routing=${pluginPath}`;
export const benchScratch: string = join(nodeModules, ".cache/bench");

/** The scripts through which npm starts the compilers. Each costs a start of Node.js. */
export const npmWrappers: Record<"protoc" | "buf", string> = {
  protoc: join(nodeModules, "protoc/protoc.cjs"),
  buf: join(nodeModules, "@bufbuild/buf/bin/buf"),
};
export const protoc: string = process.env.PROTOC ?? nativeProtoc() ?? npmWrappers.protoc;
export const buf: string = nativeBuf() ?? npmWrappers.buf;

function nativeProtoc(): string | undefined {
  const assets: { platform: string; arch: string; executable: string }[] = JSON.parse(
    readFileSync(join(nodeModules, "protoc/assets.json"), "utf8"),
  );
  const own = assets.find(
    ({ platform, arch }) => platform === process.platform && arch === process.arch,
  );
  return own && join(nodeModules, "protoc/bin", own.executable);
}

/** npm installs only this platform's package. */
function nativeBuf(): string | undefined {
  const scope = join(nodeModules, "@bufbuild");
  const name = readdirSync(scope).find((name) => name.startsWith(`buf-${process.platform}-`));
  return name && join(scope, name, "bin/buf");
}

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
