import { existsSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import type { Problem } from "../../support/diagnostic.js";
import { pluginName } from "../../support/identity.js";
import { readText } from "../../support/read-text.js";
import { shownPath } from "../files-under.js";
import { type Argument, parseArguments, wordsOf } from "./arguments.js";
import { findExecutable, isInNodeModules, type Tool } from "./find-tool.js";
import { isArchive, Outputs, type Redirect } from "./outputs.js";
import type { PathFilter, Plan, Plugins } from "./plan.js";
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

export class ProtocPlan implements Plan {
  readonly entries: Generator[];
  readonly neighbours: Generator[];
  readonly typeFilters: string[] = [];
  readonly pathFilters: PathFilter[] = [];
  /** A protoc command names its protos, and there may always be others. */
  readonly isNarrowed = true;
  readonly reasonsForSeveralRuns: Problem[] = [];
  readonly outputs: Outputs;
  private readonly args: Argument[];
  private readonly generators: Generator[];
  private readonly roots: ProtocRoots;
  /** It tells which files were in the run, as protoc itself names them. */
  private readonly descriptorSet: string;
  private recorded: CodegenRequest[] | undefined;

  /** `words` are the arguments of protoc. */
  constructor(
    private readonly protoc: Tool,
    private readonly words: string[],
    private readonly sandbox: Sandbox,
  ) {
    this.args = parseArguments(words.flatMap(expandFile), (flag) => !switches.has(flag));
    this.generators = readGenerators(this.args);
    this.entries = this.generators.filter(({ isOurs }) => isOurs);
    this.neighbours = this.generators.filter(({ isOurs }) => !isOurs);
    if (this.entries.length === 0) {
      throw new Error("the command does not run this plugin; add --routing_out=DIR");
    }
    this.outputs = new Outputs(sandbox.folder);
    this.roots = new ProtocRoots(this.args);
    this.descriptorSet = join(sandbox.folder, "files.binpb");
  }

  spellOptions(options: string): string {
    return `--${this.entries[0]?.name}_opt=${options}`;
  }

  async generate(plugins: Plugins): Promise<void> {
    const generators = plugins === "all plugins" ? this.generators : this.entries;
    const redirect = plugins === "all plugins" ? this.outputs.together : this.outputs.separately;
    const added = [`--descriptor_set_out=${this.descriptorSet}`];
    for (const { name, plugin, isOurs } of generators) {
      if (plugin !== undefined) added.push(...plugin.words);
      else if (isOurs) added.push(pluginFlag(name, this.sandbox.executableFor(ownScript())));
    }
    await this.sandbox.run(this.protoc, this.commandFor(generators, redirect, added));
    // The npm package's wrapper exits with 0 when protoc crashes.
    if (!existsSync(this.descriptorSet)) throw new Error("protoc ended without compiling");
  }

  async record({ quiet }: { quiet: boolean }): Promise<CodegenRequest[]> {
    if (this.recorded !== undefined) return this.recorded;
    const recorder = this.sandbox.executableFor(recorderScript);
    const added = this.entries.map(({ name }) => pluginFlag(name, recorder));
    const command = this.commandFor(this.entries, () => this.sandbox.folder, added);
    const codegenRequests = await readRecords(this.protoc, command, this.sandbox, quiet);
    if (codegenRequests.length === 0) throw new Error("protoc ended without compiling");
    this.recorded = codegenRequests;
    return codegenRequests;
  }

  async findLeftOut(): Promise<(proto: string) => boolean> {
    const inRun = new Set(filesIn(this.descriptorSet));
    const exists = this.roots.finder();
    return (proto) => !inRun.has(proto) && exists(proto);
  }

  async findAllProtos(): Promise<string[] | undefined> {
    return this.roots.paths();
  }

  async regenerate(protos: string[]): Promise<string[][]> {
    // protoc does not make its output folders.
    const folders = this.generators.map(({ out }) =>
      shownPath(isArchive(out) ? dirname(out) : out),
    );
    const absent = new Set(folders.filter((folder) => folder !== "" && !existsSync(folder)));
    const flags = new Set(this.generators.flatMap((generator) => this.flagsToFind(generator)));
    return [
      ...Array.from(absent, shellOf().makeFolder),
      [...this.protoc.typed, ...this.words, ...protos, ...flags],
    ];
  }

  /** What protoc needs in the user's shell to find a plugin that it finds in our sandbox. */
  private flagsToFind({ name, plugin, isOurs }: Generator): string[] {
    if (plugin !== undefined) return [];
    const installed = findExecutable(`protoc-gen-${name}`);
    if (installed === undefined)
      return isOurs ? [pluginFlag(name, relative(".", ownScript()))] : [];
    // A launcher such as npx puts node_modules/.bin on PATH.
    const hasLauncher = this.protoc.typed.length > 1;
    if (hasLauncher || !isInNodeModules(installed)) return [];
    return [pluginFlag(name, relative(".", installed))];
  }

  /** The command with these generators alone, into other folders, and with the added flags. */
  private commandFor(generators: Generator[], redirect: Redirect, added: string[]): string[] {
    const options = generators.flatMap(({ optionFlags }) => optionFlags);
    const kept = this.args.filter((arg) => options.includes(arg) || !isAboutOutput(arg.flag));
    const outs = generators.map(
      ({ arg, prefix, out, title, isOurs }) =>
        `${arg.flag}=${prefix}${redirect(out, title, isOurs)}`,
    );
    const command = [...wordsOf(kept), ...outs, ...added];
    if (command.join(" ").length <= longCommand) return command;
    const file = join(this.sandbox.folder, "arguments");
    writeFileSync(file, command.join("\n"));
    return [`@${file}`];
  }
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
