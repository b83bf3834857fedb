import { existsSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { pluginName } from "../../support/identity.js";
import { readText } from "../../support/read-text.js";
import { shownPath } from "../files-under.js";
import { parseArguments, wordsOf } from "./arguments.js";
import { findExecutable, isInNodeModules, type Tool } from "./find-tool.js";
import { captureOutput, isArchive, type Redirect } from "./outputs.js";
import { type Plan, type Plugins, protosToGenerate, type Run } from "./plan.js";
import { type Generator, pluginFlag, readGenerators } from "./protoc-plugins.js";
import { protocRoots } from "./protoc-roots.js";
import { readRecords, recorderScript } from "./recorder.js";
import type { Sandbox } from "./sandbox.js";
import { shellOf } from "./shell.js";

/** The flags without a value that protoc takes only together with a descriptor set. */
const descriptorSwitches = ["--include_imports", "--include_source_info", "--retain_options"];

/** The flags of protoc that take no value. */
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

/** A longer command goes into a file, since Windows allows only about 32,000 characters. */
const longCommand = 30_000;
const ownScript = process.argv[1] ?? pluginName;

/** `words` are the arguments of protoc. */
export function protocPlan(protoc: Tool, words: string[], sandbox: Sandbox): Plan {
  const args = parseArguments(words.flatMap(expandFile), (flag) => !switches.has(flag));
  const allGenerators = readGenerators(args);
  const entries = allGenerators.filter(({ isOurs }) => isOurs);
  if (entries.length === 0) {
    throw new Error("the command does not run this plugin; add --routing_out=DIR");
  }
  return {
    entries,
    neighbours: allGenerators.filter(({ isOurs }) => !isOurs),
    typeFilters: [],
    pathFilters: [],
    reasonsForSeveralRuns: [],
    // A protoc command names its protos, and there may always be others.
    isNarrowed: true,
    mayLeaveOut: true,
    cleans: false,
    generate,
    record,
    ...protocRoots(args),
    findProtosGivenTo: async (_, run) => protosToGenerate(run.codegenRequests),
    widenTo: async (protos) => protocPlan(protoc, [...words, ...protos], sandbox),
    howToInclude: (proto) => `add ${proto} to the protos of the protoc command`,
    commands,
  };

  async function generate(plugins: Plugins, how = { quiet: false }): Promise<Run> {
    const generators = plugins === "all plugins" ? allGenerators : entries;
    const added = generators.flatMap(({ name, plugin, isOurs }) => {
      if (plugin !== undefined) return plugin.words;
      return isOurs ? pluginFlag(name, sandbox.executableFor(ownScript)) : [];
    });
    const output = await captureOutput(sandbox.folder, plugins, (redirect) =>
      runAndRecord(commandFor(generators, redirect, added), how),
    );
    return { plugins, ...output };
  }

  function record({ showErrors = false } = {}): Promise<CodegenRequest[]> {
    return runAndRecord(commandFor([], String, []), { quiet: !showErrors });
  }

  async function runAndRecord(
    command: string[],
    how: { quiet: boolean },
  ): Promise<CodegenRequest[]> {
    const codegenRequests = await readRecords(protoc, command, sandbox, how);
    // The npm package's wrapper exits with 0 when protoc crashes.
    if (codegenRequests.length === 0) throw new Error("protoc ended without compiling");
    return codegenRequests;
  }

  function commands(): string[][] {
    // protoc does not make its output folders.
    const folders = allGenerators.map(({ out }) => shownPath(isArchive(out) ? dirname(out) : out));
    const absent = new Set(folders.filter((folder) => folder !== "" && !existsSync(folder)));
    const flags = new Set(allGenerators.flatMap((generator) => flagsToFind(generator, protoc)));
    return [...Array.from(absent, shellOf().makeFolder), [...protoc.typed, ...words, ...flags]];
  }

  /** The command with only these generators and the recorder, into other folders. */
  function commandFor(generators: Generator[], redirect: Redirect, added: string[]): string[] {
    const options = generators.flatMap(({ optionFlags }) => optionFlags);
    const kept = args.filter((arg) => options.includes(arg) || !isAboutOutput(arg.flag));
    const outs = generators.map(
      ({ arg, prefix, out, title, isOurs }) =>
        `${arg.flag}=${prefix}${redirect(out, title, isOurs)}`,
    );
    const recorders = entries.flatMap(({ parameter }, index) => [
      pluginFlag(`recorder${index}`, sandbox.executableFor(recorderScript)),
      `--recorder${index}_out=${sandbox.folder}`,
      ...(parameter === "" ? [] : [`--recorder${index}_opt=${parameter}`]),
    ]);
    const command = [...wordsOf(kept), ...outs, ...added, ...recorders];
    if (command.join(" ").length <= longCommand) return command;
    const file = join(sandbox.folder, "arguments");
    writeFileSync(file, command.join("\n"));
    return [`@${file}`];
  }
}

/** What protoc needs in the user's shell to find a plugin that it finds in our sandbox. */
function flagsToFind({ name, plugin, isOurs }: Generator, protoc: Tool): string[] {
  if (plugin !== undefined) return [];
  const installed = findExecutable(`protoc-gen-${name}`);
  if (installed === undefined) return isOurs ? [pluginFlag(name, relative(".", ownScript))] : [];
  // A launcher such as npx puts node_modules/.bin on PATH.
  const hasLauncher = protoc.typed.length > 1;
  if (hasLauncher || !isInNodeModules(installed)) return [];
  return [pluginFlag(name, relative(".", installed))];
}

function isAboutOutput(flag = ""): boolean {
  return /^--.+_(out|opt)$/.test(flag) || ["--plugin", "-o", ...descriptorSwitches].includes(flag);
}

function expandFile(word: string): string[] {
  if (!word.startsWith("@")) return [word];
  return readText(word.slice(1))
    .split("\n")
    .filter((line) => line !== "");
}
