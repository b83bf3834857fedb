import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import { Problem } from "../../support/problem.js";
import { statOf } from "../files-under.js";
import { type Argument, booleanFlag, parseArguments, withFlag, wordsOf } from "./arguments.js";
import { readBufGenYaml } from "./buf-gen-yaml.js";
import { BufWorkspace } from "./buf-workspace.js";
import { defaultBufGenYaml, refuseBufGenYaml } from "./find-buf-gen-yaml.js";
import type { Tool } from "./find-tool.js";
import { Outputs, type Plan, recordingOnce } from "./plan.js";
import { readRecords, recorderScript } from "./recorder.js";
import type { Sandbox } from "./sandbox.js";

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
export function planBuf(buf: Tool, words: string[], sandbox: Sandbox): Plan {
  const args = parseArguments(words, bufTakesValue);
  const last = (...flags: string[]): string | undefined => withFlag(args, ...flags).at(-1)?.value;
  const base = last(...outputFlags)?.replace(/^=/, "");
  const input = args.find(({ flag }) => flag === undefined)?.value;
  refuseBufGenYaml(input);
  const genYaml = readBufGenYaml(last("--template") ?? defaultBufGenYaml(), base);
  const filters = withFlag(args, ...typeFlags);
  const isNarrowed = input !== undefined || withFlag(args, ...pathFlags, ...typeFlags).length > 0;
  const cleans = booleanFlag(args, "--clean") ?? genYaml.cleans;
  const paths = withFlag(args, "--path").flatMap(({ value = "" }) => value.split(","));
  const configured = genYaml.inputs.length > 0 ? genYaml.inputs : ["."];
  const workspace = new BufWorkspace(buf, wordsOf(withFlag(args, "--config")), sandbox);
  const outputs = new Outputs(sandbox.folder);

  const commandFor = (text: string, dropped: Argument[] = []): string[] => {
    const file = join(sandbox.folder, "buf.gen.yaml");
    writeFileSync(file, text);
    const replaced = [...dropped, ...withFlag(args, "--template", "--clean", ...outputFlags)];
    const passedOn = wordsOf(args.filter((arg) => !replaced.includes(arg)));
    return ["generate", `--template=${file}`, ...passedOn];
  };

  const recordWithout = (
    dropped: Argument[],
    quiet: boolean,
    unfiltered = false,
  ): Promise<CodegenRequest[]> => {
    const out = join(sandbox.folder, "nothing");
    const text = genYaml.replacePlugin(recorderScript, out, unfiltered);
    return readRecords(buf, commandFor(text, dropped), sandbox, quiet);
  };
  const record = recordingOnce(({ quiet, unfiltered = false }) =>
    recordWithout(unfiltered ? filters : [], quiet, unfiltered),
  );
  const protosIn = (codegenRequests: CodegenRequest[]): Set<string> =>
    new Set(codegenRequests.flatMap(({ proto }) => proto.fileToGenerate));

  return {
    outputs,
    entries: genYaml.entries,
    neighbours: genYaml.neighbours,
    typeFilters: [...genYaml.typeFilters, ...filters.map(({ words }) => words.join(" "))],
    pathFilters:
      input === undefined
        ? genYaml.pathFilters(paths)
        : paths.map((path) => ({ path, isLocal: statOf(input)?.isDirectory() ?? false })),
    spellOptions: (options) => `opt: ${options}`,
    isNarrowed,
    splits: [
      ...(genYaml.runsPerDirectory ? [perDirectory] : []),
      ...(input === undefined && genYaml.inputs.length > 1 ? [perInput] : []),
    ],
    record,
    async generate() {
      await sandbox.run(buf, commandFor(genYaml.isolate(outputs.redirect.bind(outputs))));
    },
    async findLeftOut() {
      // Another buf.gen.yaml may fill the same folder from other inputs, unless this one wipes it.
      const mayShare = genYaml.inputs.length > 0 && !cleans;
      if (!isNarrowed && !mayShare) return () => false;
      const exists = await workspace.finder([
        ...(input === undefined ? [] : [input]),
        ...configured,
        ...(mayShare ? ["."] : []),
      ]);
      // A filter by type may leave out a service of any file.
      if (filters.length > 0 || (mayShare && genYaml.typeFilters.length > 0)) return exists;
      const inRun = protosIn(await record({ quiet: true }));
      return (proto) => !inRun.has(proto) && exists(proto);
    },
    findAllProtos: async () => (isNarrowed || genYaml.narrows ? undefined : workspace.paths()),
    async regenerate(protos) {
      const generate = [...buf.typed, "generate"];
      // Cleaning would delete the modules that a narrowed run leaves out, and files of the user's.
      const keep = cleans ? ["--clean=false"] : [];
      if (protos.length === 0) return [[...generate, ...words, ...keep]];
      const flags = withFlag(args, ...pathFlags, ...typeFlags);
      for (const dropped of [flags, [...flags, ...args.filter(({ flag }) => !flag)]]) {
        const inRun = protosIn(await recordWithout(dropped, true).catch(() => []));
        if (!protos.every((proto) => inRun.has(proto))) continue;
        return [[...generate, ...wordsOf(args.filter((arg) => !dropped.includes(arg))), ...keep]];
      }
      return [];
    },
  };
}
