import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { buildSync, transform, transformSync } from "esbuild";
import { buf, googleProtos, nodeModules, pluginPath, protoc } from "./tools.js";
import { emptyFolder, mustRun, readFiles, run, workspace, writeFiles } from "./workspace.js";

export const compilers = ["protoc", "buf"];

export const googleApi = Object.fromEntries(
  ["annotations", "http", "routing"].map((name) => [
    `google/api/${name}.proto`,
    readFileSync(join(googleProtos, `google/api/${name}.proto`), "utf8"),
  ]),
);

export function inFolder(folder, files) {
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]),
  );
}

/** A PATH on which buf finds this plugin and the project's others. */
export function toolPath(preferred = nodeModules) {
  const bin = emptyFolder();
  symlinkSync(pluginPath, join(bin, "protoc-gen-routing"));
  return [bin, join(preferred, ".bin"), join(nodeModules, ".bin"), process.env.PATH].join(
    delimiter,
  );
}

/**
 * Runs the plugin under a real compiler, on `proto/` of a new folder and into its `gen/`.
 * `rules` is the text of `rules.yaml`, or a list that goes on with `rules2.yaml`.
 */
export function compile(
  protos,
  { options = "", compiler = "protoc", flags = [], folders = [], env, rules = [] } = {},
) {
  if (typeof protos === "string" || Buffer.isBuffer(protos)) protos = { "test.proto": protos };
  const dir = workspace(inFolder("proto", { ...googleApi, ...protos }));
  for (const folder of ["gen", ...folders]) mkdirSync(join(dir, folder));
  for (const [index, text] of [rules].flat().entries()) {
    const name = `rules${index === 0 ? "" : index + 1}.yaml`;
    writeFiles(dir, { [name]: text });
    options += `${options && ","}rules=${name}`;
  }
  // Only the executable has an environment of its own.
  const local = env ? pluginPath : process.env.WARM_PLUGIN;
  const plugin = { local, out: "gen", strategy: "all", ...(options && { opt: options }) };
  const command =
    compiler === "buf"
      ? [
          buf,
          "generate",
          "proto",
          "--template",
          JSON.stringify({ version: "v2", plugins: [plugin] }),
        ]
      : [
          protoc,
          "-Iproto",
          `--plugin=protoc-gen-routing=${local}`,
          "--routing_out=gen",
          ...Object.keys(protos),
        ];
  if (options && compiler === "protoc") command.push(`--routing_opt=${options}`);
  const { status, stderr } = run(dir, [...command, ...flags], { env });
  return { dir, status, stderr: withoutUnusedImports(stderr), files: readFiles(join(dir, "gen")) };
}

export function withoutUnusedImports(stderr) {
  return stderr.replace(/^.*warning: Import .* is unused\.\n/gm, "");
}

/** Like `compile`, but it must succeed. `source` and `load` are for the first module. */
export function generate(protos, settings = {}) {
  const result = compile(protos, settings);
  if (result.status !== 0) throw new Error(result.stderr);
  const [source] = Object.values(result.files);
  return { ...result, source, load: () => evaluate(source) };
}

/** Runs generated TypeScript, and gives its exports. */
export function evaluate(source) {
  return runCommonJs(transformSync(source, { loader: "ts", format: "cjs" }).code);
}

/** Like `evaluate`, and many times faster for thousands of modules. */
export async function evaluateAll(files) {
  const entries = Object.entries(files).map(async ([name, source]) => {
    const { code } = await transform(source, { loader: "ts", format: "cjs" });
    return [name, runCommonJs(code)];
  });
  return Object.fromEntries(await Promise.all(entries));
}

/** Runs a file with what it imports from its own folder, and gives its exports. */
export function loadFile(path) {
  const { outputFiles } = buildSync({
    entryPoints: [path],
    bundle: true,
    packages: "external",
    platform: "node",
    write: false,
    logLevel: "error",
  });
  return runCommonJs(outputFiles[0].text, path);
}

export function runCommonJs(code, importer = import.meta.url) {
  const module = { exports: {} };
  const require = createRequire(importer);
  new Function("module", "exports", "require", code)(module, module.exports, require);
  return module.exports;
}

/** The protoc flags that run another plugin from the project's dependencies. */
export function otherPlugin(name, out, options = "", modules = nodeModules) {
  return [
    `--plugin=protoc-gen-${name}=${join(modules, ".bin", `protoc-gen-${name}`)}`,
    `--${name}_out=${options && `${options}:`}${out}`,
  ];
}

export function readRegistry(path) {
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(path)));
}

/** The descriptors of a file in the `proto/` of a folder that `compile` made. */
export function describeProto(dir, file = "test.proto") {
  mustRun(dir, [protoc, "-Iproto", "--include_imports", "-oset.binpb", file]);
  return readRegistry(join(dir, "set.binpb"));
}
