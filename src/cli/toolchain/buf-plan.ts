// buf is always run with the user's own arguments, but with a rewritten buf.gen.yaml. That file
// says which plugins run and where they write, so it is all that has to change.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { Problem } from "../../support/diagnostic.js";
import { statOf } from "../files-under.js";
import { recordedRules } from "../recorded-rules.js";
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
  defaultBufGenYaml,
  type Recording,
  readBufGenYaml,
  refuseBufGenYaml,
} from "./buf-gen-yaml.js";
import { BufLister } from "./buf-listing.js";
import {
  letBufJudgeTemplate,
  refuseSeveralInputs,
  refuseToCleanWorkingFolder,
} from "./buf-refusals.js";
import type { Tool } from "./find-tool.js";
import { captureOutput } from "./outputs.js";
import {
  type PathFilter,
  type Plan,
  type Plugins,
  type ProtoTest,
  protosToGenerate,
  type Run,
} from "./plan.js";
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

/** `words` are the arguments of `buf generate`. */
export function bufPlan(buf: Tool, words: string[], sandbox: Sandbox): Plan {
  const args = parseArguments(words, bufTakesValue);
  // An input on the command line replaces those of the buf.gen.yaml.
  const inputs = wordsOf(positionals(args));
  const [input] = inputs;
  refuseSeveralInputs(inputs);
  refuseBufGenYaml(input);
  // buf reads `-o=x` as `-o x`.
  const outputBase = lastValue(args, ...outputFlags)?.replace(/^=/, "");
  const genYaml = readBufGenYaml(lastValue(args, "--template") ?? defaultBufGenYaml(), outputBase);
  const cleans = booleanFlag(args, "--clean") ?? genYaml.cleans;
  const isNarrowed = input !== undefined || withFlag(args, ...pathFlags, ...typeFlags).length > 0;
  // Another buf.gen.yaml may fill the same folder from other inputs, unless this one wipes it.
  const mayShareOut = genYaml.inputs.length > 0 && !cleans;
  const typeFilters = withFlag(args, ...typeFlags).map((arg) => arg.words.join(" "));
  const lister = new BufLister(buf, wordsOf(withFlag(args, "--config")), sandbox);

  const reasonsForSeveralRuns: Problem[] = [];
  if (genYaml.runsPerDirectory) reasonsForSeveralRuns.push(perDirectory);
  if (input === undefined && genYaml.inputs.length > 1) reasonsForSeveralRuns.push(perInput);

  let existing: Promise<ProtoTest> | undefined;
  return {
    entries: genYaml.entries,
    neighbours: genYaml.neighbours,
    typeFilters: [...genYaml.typeFilters, ...typeFilters],
    pathFilters: pathFilters(),
    reasonsForSeveralRuns,
    onlyProto: input?.endsWith(".proto") ? input : undefined,
    isNarrowed,
    mayLeaveOut: isNarrowed || mayShareOut,
    cleans,
    generate,
    record(how) {
      if (how?.unfiltered) return record(withoutFlag(args, ...typeFlags), "no type filters");
      return record(args, undefined, !how?.showErrors);
    },
    findAllProtos: async () => (isNarrowed || genYaml.hasFilters ? undefined : lister.filesHere()),
    findExisting,
    findProtosGivenTo,
    widenTo,
    howToInclude: () =>
      genYaml.version === "v2"
        ? 'add "include_imports: true" to the entry of protoc-gen-routing'
        : "give --include-imports to buf generate and to this command",
    commands,
  };

  async function generate(plugins: Plugins, how = { quiet: false }): Promise<Run> {
    const templateFlags = wordsOf(withFlag(args, "--template"));
    const allEntries = [...genYaml.entries, ...genYaml.neighbours];
    // These run side by side, since starting buf takes a tenth of a small check.
    const [generated, judged] = await Promise.allSettled([
      captureOutput(sandbox.folder, plugins, (redirect) => {
        const template = genYaml.isolate(redirect, plugins, sandbox);
        return readRecords(buf, commandFor(template, args), sandbox, how);
      }),
      letBufJudgeTemplate(buf, templateFlags, allEntries, sandbox),
    ]);
    if (generated.status === "rejected") throw generated.reason;
    if (judged.status === "rejected") throw judged.reason;
    if (cleans) refuseToCleanWorkingFolder(allEntries);
    return { plugins, ...generated.value };
  }

  function pathFilters(): PathFilter[] {
    const paths = withFlag(args, "--path").flatMap(({ value = "" }) => value.split(","));
    if (input === undefined) return genYaml.pathFilters(paths);
    return paths.map((path) => ({ path, isLocal: statOf(input)?.isDirectory() ?? false }));
  }

  function findExisting(): Promise<ProtoTest> {
    const places = new Set(genYaml.inputs);
    if (input !== undefined) places.add(input);
    if (genYaml.inputs.length === 0 || mayShareOut) places.add(".");
    existing ??= lister.findExisting(places);
    return existing;
  }

  async function findProtosGivenTo(plugins: Plugins, run: Run): Promise<Set<string> | undefined> {
    // A filter by type may leave out a service of any file, even of one that is in the run.
    if (typeFilters.length > 0 || (mayShareOut && genYaml.typeFilters.length > 0)) return undefined;
    const getsMore = plugins === "all plugins" && genYaml.hasOwnSelection;
    return protosToGenerate(getsMore ? await record(args, "no selection") : run.codegenRequests);
  }

  function commands(): string[][] {
    const command = [...buf.typed, "generate", ...words];
    // Cleaning would delete the modules that a narrowed run leaves out, and files of the user's.
    if (cleans) command.push("--clean=false");
    return [command];
  }

  /** Drops the filters from the command line, and if that is not enough, the input too. */
  async function widenTo(protos: string[]): Promise<Plan | undefined> {
    const withoutFilters = withoutFlag(args, ...pathFlags, ...typeFlags);
    const withoutInput = withoutFilters.filter(({ flag }) => flag !== undefined);
    for (const wider of [withoutFilters, withoutInput]) {
      const runs = await record(wider).catch(ifCompilerFails([]));
      const generated = await protosWithCode(runs);
      if (protos.every((proto) => generated.has(proto)))
        return bufPlan(buf, wordsOf(wider), sandbox);
    }
    return undefined;
  }

  function record(args: Argument[], change?: Recording, quiet = true): Promise<CodegenRequest[]> {
    const template = genYaml.withRecorder(sandbox, change);
    return readRecords(buf, commandFor(template, args), sandbox, { quiet });
  }

  /** `template` is the text of a buf.gen.yaml. It replaces all that `args` say about output. */
  function commandFor(template: string, args: Argument[]): string[] {
    const file = join(sandbox.folder, "buf.gen.yaml");
    writeFileSync(file, template);
    const passedOn = withoutFlag(args, "--template", "--clean", ...outputFlags);
    return ["generate", `--template=${file}`, ...wordsOf(passedOn)];
  }
}

/** Other plugins generate what their protos import too. Of imports, this plugin takes only some services. */
async function protosWithCode(runs: CodegenRequest[]): Promise<Set<string>> {
  const withoutServices = runs
    .flatMap(({ proto }) => proto.protoFile)
    .filter(({ service }) => service.length === 0);
  const { services } = await recordedRules(runs);
  const withModules = services.map(({ service }) => service.file.proto);
  const names = [...withoutServices, ...withModules].map(({ name }) => name);
  return new Set([...protosToGenerate(runs), ...names]);
}
