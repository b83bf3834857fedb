import { existsSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pluginName } from "../../support/identity.js";
import { readText } from "../../support/read-text.js";
import { shownPath } from "../files-under.js";
import { parseArguments, wordsOf } from "./arguments.js";
import { executableFor, findExecutable, isInNodeModules, type Tool } from "./find-tool.js";
import { Outputs, type Plan, type Redirect, recordingOnce } from "./plan.js";
import { type Generator, pluginFlag, readGenerators } from "./protoc-plugins.js";
import { filesIn, ProtocRoots } from "./protoc-roots.js";
import { readRecords, recorderScript } from "./recorder.js";
import type { Sandbox } from "./sandbox.js";
import { shellOf } from "./shell.js";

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
export function planProtoc(protoc: Tool, words: string[], sandbox: Sandbox): Plan {
  const args = parseArguments(words.flatMap(expandFile), (flag) => !switches.has(flag));
  const generators = readGenerators(args);
  const ours = generators.filter(({ isOurs }) => isOurs);
  if (ours.length === 0) {
    throw new Error("the command does not run this plugin; add --routing_out=DIR");
  }
  const outputs = new Outputs(sandbox.folder);
  const roots = new ProtocRoots(args);
  // The descriptor set tells which files were in the run, as protoc itself names them.
  const descriptorSet = join(sandbox.folder, "files.binpb");

  /** The command with this plugin alone, into other folders, and with these added flags. */
  const commandFor = (redirect: Redirect, added: string[]): string[] => {
    const options = ours.flatMap(({ optionFlags }) => optionFlags);
    const kept = args.filter((arg) => options.includes(arg) || !isAboutOutput(arg.flag));
    const outs = ours.map(
      ({ arg, prefix, out, title }) => `${arg.flag}=${prefix}${redirect(out, title)}`,
    );
    const command = [...wordsOf(kept), ...outs, ...added];
    if (command.join(" ").length <= longCommand) return command;
    const file = join(sandbox.folder, "arguments");
    writeFileSync(file, command.join("\n"));
    return [`@${file}`];
  };

  return {
    outputs,
    entries: ours,
    neighbours: generators.filter(({ isOurs }) => !isOurs),
    typeFilters: [],
    pathFilters: [],
    isNarrowed: true,
    splits: [],
    spellOptions: (options) => `--${ours[0]?.name}_opt=${options}`,
    async generate() {
      const plugins = ours.flatMap(
        ({ name, plugin }) =>
          plugin?.words ?? pluginFlag(name, executableFor(ownScript(), sandbox.folder)),
      );
      const added = [...plugins, `--descriptor_set_out=${descriptorSet}`];
      await sandbox.run(protoc, commandFor(outputs.redirect.bind(outputs), added));
      // The npm package's wrapper exits with 0 when protoc crashes.
      if (!existsSync(descriptorSet)) throw new Error("protoc ended without compiling");
    },
    record: recordingOnce(async ({ quiet }) => {
      const recorder = executableFor(recorderScript, sandbox.folder);
      const plugins = ours.map(({ name }) => pluginFlag(name, recorder));
      const command = commandFor(() => sandbox.folder, plugins);
      const codegenRequests = await readRecords(protoc, command, sandbox, quiet);
      if (codegenRequests.length === 0) throw new Error("protoc ended without compiling");
      return codegenRequests;
    }),
    async findLeftOut() {
      const inRun = new Set(filesIn(descriptorSet));
      const exists = roots.finder();
      return (proto) => !inRun.has(proto) && exists(proto);
    },
    findAllProtos: async () => roots.paths(),
    regenerate: async (protos) => regenerateCommands(protoc, [...words, ...protos], outputs, ours),
  };
}

/** protoc does not make its output folders, and only a launcher shows it the project's plugins. */
function regenerateCommands(
  protoc: Tool,
  words: string[],
  outputs: Outputs,
  ours: Generator[],
): string[][] {
  const absent = outputs.realFolders.filter((folder) => !existsSync(folder));
  const installed = findExecutable(pluginName);
  const isFound =
    ours.every(({ plugin }) => plugin !== undefined) ||
    (installed && (protoc.typed.length > 1 || !isInNodeModules(installed)));
  const plugin = isFound ? [] : [pluginFlag("routing", relative(".", installed ?? ownScript()))];
  return [
    ...absent.map((folder) => shellOf().makeFolder(shownPath(folder))),
    [...protoc.typed, ...words, ...plugin],
  ];
}

function isAboutOutput(flag = ""): boolean {
  return /^--.+_(out|opt)$/.test(flag) || ["--plugin", "-o", ...descriptorSwitches].includes(flag);
}

function ownScript(): string {
  return process.argv[1] ?? pluginName;
}

function expandFile(word: string): string[] {
  if (!word.startsWith("@")) return [word];
  return readText(word.slice(1))
    .split("\n")
    .filter((line) => line !== "");
}
