import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { pluginName } from "../identity.js";
import { readText } from "../read-text.js";
import { type Argument, parseArguments, withFlag, wordsOf } from "./arguments.js";
import { findExecutable, findTool, isInNodeModules, type Tool, toolName } from "./find-tool.js";
import { namesThisPlugin, Outputs, type Plan } from "./plan.js";
import type { Sandbox } from "./sandbox.js";

/** These only go with a descriptor set. */
const descriptorSwitches = ["--include_imports", "--include_source_info", "--retain_options"];

/** Every other flag of protoc takes a value. */
const switches = new Set([
  ...descriptorSwitches,
  "--decode_raw",
  "--deterministic_output",
  "--disallow_services",
  "--experimental_allow_proto3_optional",
  "--experimental_editions",
  "--fatal_warnings",
  "--help",
  "--notices",
  "--print_free_field_numbers",
  "--unsafe_allow_out_dir_escape",
  "--version",
  "-h",
]);

/** Near the shortest limit on a command line, which Windows has. */
const longCommand = 30_000;

/** `words` are the arguments of protoc. */
export function planProtoc(executable: string, words: string[], sandbox: Sandbox): Plan {
  const protoc = findTool(executable);
  const args = parseArguments(words.flatMap(expandFile), (flag) => !switches.has(flag));
  const plugins = withFlag(args, "--plugin").map(readPluginFlag);
  const ours = plugins.filter(({ name, path }) => name === "routing" || namesThisPlugin(path));
  const names = new Set(["routing", ...ours.map(({ name }) => name)]);
  const outputs = new Outputs(sandbox.folder);

  const isolated = isolate(args, names, outputs);
  if (outputs.scratchByReal.size === 0) {
    throw new Error("the command does not run this plugin; add --routing_out=DIR");
  }

  // The descriptor set tells which files were in the run, as protoc itself names them.
  const descriptorSet = join(sandbox.folder, "files.binpb");
  isolated.push(`--descriptor_set_out=${descriptorSet}`, ...wordsOf(ours.map(({ arg }) => arg)));
  const isNamed = ours.some(({ name }) => name === "routing");
  if (!isNamed) isolated.push(pluginFlag(ownExecutable(sandbox.folder)));

  return {
    outputs,
    async generate() {
      const file = join(sandbox.folder, "arguments");
      const isLong = isolated.join(" ").length > longCommand;
      if (isLong) writeFileSync(file, isolated.join("\n"));
      await sandbox.run(protoc, isLong ? [`@${file}`] : isolated);
      // The npm package's wrapper exits with 0 when protoc crashes.
      if (!existsSync(descriptorSet)) throw new Error("protoc ended without compiling");
    },
    async findLeftOut() {
      const inRun = new Set(filesIn(descriptorSet));
      const exists = protoFinder(args);
      return (proto) => !inRun.has(proto) && exists(proto);
    },
    regenerate: regenerateCommands(protoc, words, outputs, ours.length > 0),
  };
}

/** The arguments without plugins and other outputs, and with those of `names` redirected. */
function isolate(args: Argument[], names: Set<string>, outputs: Outputs): string[] {
  return args.flatMap(({ flag = "", value = "", words }) => {
    const [, generator, kind] = /^--(.+)_(out|opt)$/.exec(flag) ?? [];
    if (generator === undefined) {
      return ["--plugin", "-o", ...descriptorSwitches].includes(flag) ? [] : words;
    }
    if (!names.has(generator)) return [];
    if (kind === "opt") return words;
    // In `C:\gen`, the colon ends no options.
    const colon = /^[a-z]:\\/i.test(value) ? -1 : value.indexOf(":");
    return [`${flag}=${value.slice(0, colon + 1)}${outputs.redirect(value.slice(colon + 1))}`];
  });
}

/** protoc does not make its output folders, and outside npx it does not look in node_modules. */
function regenerateCommands(
  protoc: Tool,
  words: string[],
  outputs: Outputs,
  namesPlugin: boolean,
): string[][] {
  const absent = [...outputs.scratchByReal.keys()].filter((folder) => !existsSync(folder));
  const installed = findExecutable(pluginName);
  const isFound =
    namesPlugin || (installed && (protoc.typed[0] === "npx" || !isInNodeModules(installed)));
  const plugin = isFound ? [] : [pluginFlag(relative(".", installed ?? process.argv[1] ?? ""))];
  return [
    ...absent.map((folder) => ["mkdir", "-p", relative(".", folder)]),
    [...protoc.typed, ...words, ...plugin],
  ];
}

function expandFile(word: string): string[] {
  if (!word.startsWith("@")) return [word];
  return readText(word.slice(1))
    .split("\n")
    .filter((line) => line !== "");
}

/** `--plugin=NAME=PATH`, or `--plugin=PATH`, which is named after its file. */
function readPluginFlag(arg: Argument): { arg: Argument; name: string; path: string } {
  const { value = "" } = arg;
  const equals = value.indexOf("=");
  const executable = equals < 0 ? toolName(value) : value.slice(0, equals);
  return { arg, name: executable.replace(/^protoc-gen-/, ""), path: value.slice(equals + 1) };
}

function pluginFlag(path: string): string {
  return `--plugin=${pluginName}=${path}`;
}

function ownExecutable(scratch: string): string {
  const script = process.argv[1] ?? pluginName;
  if (process.platform !== "win32") return script;
  const shim = join(scratch, `${pluginName}.cmd`);
  writeFileSync(shim, `@"${process.execPath}" "${script}"\r\n`);
  return shim;
}

function filesIn(descriptorSet: string): string[] {
  return fromBinary(FileDescriptorSetSchema, readFileSync(descriptorSet)).file.map(
    ({ name }) => name,
  );
}

/** Whether protoc would find a proto of that import path. */
function protoFinder(args: Argument[]): (proto: string) => boolean {
  const valuesOf = (...flags: string[]): string[] =>
    withFlag(args, ...flags).flatMap(({ value = "" }) => value.split(delimiter));
  const described = new Set(valuesOf("--descriptor_set_in").flatMap(filesIn));
  const roots = valuesOf("-I", "--proto_path");
  if (roots.length === 0 && described.size === 0) roots.push(".");
  return (proto) =>
    described.has(proto) ||
    roots.some((root) => {
      // `-Iprefix=folder` mounts a folder under a prefix.
      const equals = existsSync(root) ? -1 : root.indexOf("=");
      const prefix = root.slice(0, Math.max(equals, 0));
      const isUnder = prefix === "" || `${proto}/`.startsWith(`${prefix}/`);
      return isUnder && existsSync(join(root.slice(equals + 1), proto.slice(prefix.length)));
    });
}
