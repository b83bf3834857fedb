// buf is always run with the user's own arguments, but with a rewritten buf.gen.yaml. That file
// says which plugins run and where they write, so it is all that has to change.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { Problem } from "../../support/diagnostic.js";
import { statOf } from "../files-under.js";
import {
  type Argument,
  booleanFlag,
  lastValue,
  parseArguments,
  positionals,
  withFlag,
  withoutFlag,
  wordsOf,
} from "./arguments.js";
import {
  type BufGenYaml,
  defaultBufGenYaml,
  readBufGenYaml,
  refuseBufGenYaml,
} from "./buf-gen-yaml.js";
import { BufWorkspace } from "./buf-workspace.js";
import type { Tool } from "./find-tool.js";
import { Outputs } from "./outputs.js";
import type { Entry, Neighbour, PathFilter, Plan, Plugins } from "./plan.js";
import { readRecords } from "./recorder.js";
import { ifCompilerFails, type Sandbox } from "./sandbox.js";

const pathFlags = ["--path", "--exclude-path"];
const typeFlags = ["--type", "--exclude-type"];
const outputFlags = ["--output", "-o"];
const otherFlags = ["--config", "--error-format", "--log-format", "--template", "--timeout"];

const perDirectory = new Problem(
  "buf runs this plugin once for each directory",
  'First add "strategy: all" to the entry of protoc-gen-routing.',
);
const perInput = new Problem(
  "buf runs this plugin once for each input",
  'First replace the "inputs" by one input with several "paths".',
);

export function bufTakesValue(flag: string): boolean {
  return [...pathFlags, ...typeFlags, ...outputFlags, ...otherFlags].includes(flag);
}

export class BufPlan implements Plan {
  readonly outputs: Outputs;
  private readonly args: Argument[];
  /** The input on the command line, which replaces those of the buf.gen.yaml. */
  private readonly input: string | undefined;
  private readonly genYaml: BufGenYaml;
  private readonly cleans: boolean;
  private readonly workspace: BufWorkspace;
  private recorded: CodegenRequest[] | undefined;

  /** `words` are the arguments of `buf generate`. */
  constructor(
    private readonly buf: Tool,
    words: string[],
    private readonly sandbox: Sandbox,
  ) {
    this.args = parseArguments(words, bufTakesValue);
    this.input = positionals(this.args)[0]?.value;
    refuseBufGenYaml(this.input);
    const template = lastValue(this.args, "--template") ?? defaultBufGenYaml();
    // buf reads `-o=x` as `-o x`.
    const outputBase = lastValue(this.args, ...outputFlags)?.replace(/^=/, "");
    this.genYaml = readBufGenYaml(template, outputBase);
    this.cleans = booleanFlag(this.args, "--clean") ?? this.genYaml.cleans;
    this.workspace = new BufWorkspace(buf, wordsOf(withFlag(this.args, "--config")), sandbox);
    this.outputs = new Outputs(sandbox.folder);
  }

  get entries(): Entry[] {
    return this.genYaml.entries;
  }

  get neighbours(): Neighbour[] {
    return this.genYaml.neighbours;
  }

  get typeFilters(): string[] {
    const flags = withFlag(this.args, ...typeFlags).map(({ words }) => words.join(" "));
    return [...this.genYaml.typeFilters, ...flags];
  }

  get pathFilters(): PathFilter[] {
    const paths = withFlag(this.args, "--path").flatMap(({ value = "" }) => value.split(","));
    if (this.input === undefined) return this.genYaml.pathFilters(paths);
    const isLocal = statOf(this.input)?.isDirectory() ?? false;
    return paths.map((path) => ({ path, isLocal }));
  }

  get isNarrowed(): boolean {
    return this.input !== undefined || withFlag(this.args, ...pathFlags, ...typeFlags).length > 0;
  }

  get reasonsForSeveralRuns(): Problem[] {
    const reasons: Problem[] = [];
    if (this.genYaml.runsPerDirectory) reasons.push(perDirectory);
    if (this.input === undefined && this.genYaml.inputs.length > 1) reasons.push(perInput);
    return reasons;
  }

  spellOptions(options: string): string {
    return `opt: ${options}`;
  }

  async generate(plugins: Plugins): Promise<void> {
    const redirect = plugins === "all plugins" ? this.outputs.together : this.outputs.separately;
    const template = this.genYaml.isolate(redirect, plugins);
    await this.sandbox.run(this.buf, this.commandFor(template, this.args));
  }

  async record({ quiet, unfiltered }: Parameters<Plan["record"]>[0]): Promise<CodegenRequest[]> {
    if (unfiltered) return this.recordWith(withoutFlag(this.args, ...typeFlags), quiet, true);
    this.recorded ??= await this.recordWith(this.args, quiet, false);
    return this.recorded;
  }

  async findLeftOut(): Promise<(proto: string) => boolean> {
    const { inputs, typeFilters } = this.genYaml;
    // Another buf.gen.yaml may fill the same folder from other inputs, unless this one wipes it.
    const mayShareOut = inputs.length > 0 && !this.cleans;
    if (!this.isNarrowed && !mayShareOut) return () => false;

    const places = [...inputs];
    if (this.input !== undefined) places.push(this.input);
    if (inputs.length === 0 || mayShareOut) places.push(".");
    const exists = await this.workspace.finder(places);

    // A filter by type may leave out a service of any file, even of one that is in the run.
    if (withFlag(this.args, ...typeFlags).length > 0) return exists;
    if (mayShareOut && typeFilters.length > 0) return exists;
    const inRun = protosIn(await this.record({ quiet: true }));
    return (proto) => !inRun.has(proto) && exists(proto);
  }

  async findAllProtos(): Promise<string[] | undefined> {
    return this.isNarrowed || this.genYaml.narrows ? undefined : this.workspace.paths();
  }

  async regenerate(protos: string[]): Promise<string[][]> {
    const args = protos.length === 0 ? this.args : await this.widenedTo(protos);
    if (args === undefined) return [];
    const command = [...this.buf.typed, "generate", ...wordsOf(args)];
    // Cleaning would delete the modules that a narrowed run leaves out, and files of the user's.
    if (this.cleans) command.push("--clean=false");
    return [command];
  }

  /** The user's arguments without their filters, and if that is not enough, without their input. */
  private async widenedTo(protos: string[]): Promise<Argument[] | undefined> {
    const withoutFilters = withoutFlag(this.args, ...pathFlags, ...typeFlags);
    const withoutInput = withoutFilters.filter(({ flag }) => flag !== undefined);
    for (const args of [withoutFilters, withoutInput]) {
      const inRun = protosIn(await this.recordWith(args, true, false).catch(ifCompilerFails([])));
      if (protos.every((proto) => inRun.has(proto))) return args;
    }
    return undefined;
  }

  private recordWith(
    args: Argument[],
    quiet: boolean,
    unfiltered: boolean,
  ): Promise<CodegenRequest[]> {
    const template = this.genYaml.withRecorder(this.sandbox, unfiltered);
    return readRecords(this.buf, this.commandFor(template, args), this.sandbox, quiet);
  }

  /** `template` is the text of a buf.gen.yaml. It replaces all that `args` say about output. */
  private commandFor(template: string, args: Argument[]): string[] {
    const file = join(this.sandbox.folder, "buf.gen.yaml");
    writeFileSync(file, template);
    const passedOn = withoutFlag(args, "--template", "--clean", ...outputFlags);
    return ["generate", `--template=${file}`, ...wordsOf(passedOn)];
  }
}

function protosIn(codegenRequests: CodegenRequest[]): Set<string> {
  return new Set(codegenRequests.flatMap(({ proto }) => proto.fileToGenerate));
}
