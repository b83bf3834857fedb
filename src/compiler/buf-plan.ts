import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArguments, withFlag, wordsOf } from "./arguments.js";
import { readBufTemplate } from "./buf-template.js";
import { findTool } from "./find-tool.js";
import { Outputs, type Plan } from "./plan.js";
import type { Sandbox } from "./sandbox.js";

const pathFlags = ["--path", "--exclude-path"];
const typeFlags = ["--type", "--exclude-type"];
const outputFlags = ["--output", "-o"];
const flagsWithValue = new Set([
  ...pathFlags,
  ...typeFlags,
  ...outputFlags,
  "--config",
  "--error-format",
  "--log-format",
  "--template",
  "--timeout",
]);

/** `words` are the arguments of `buf generate`. */
export function planBuf(executable: string, words: string[], sandbox: Sandbox): Plan {
  const args = parseArguments(words, (flag) => flagsWithValue.has(flag));
  const template = readBufTemplate(withFlag(args, "--template").at(-1)?.value ?? "buf.gen.yaml");
  const buf = findTool(executable);
  const base = withFlag(args, ...outputFlags)
    .at(-1)
    ?.value?.replace(/^=/, "");
  const outputs = new Outputs(sandbox.folder);
  const isolated = join(sandbox.folder, "buf.gen.yaml");
  writeFileSync(
    isolated,
    template.isolate((out) => outputs.redirect(base === undefined ? out : join(base, out))),
  );
  const replaced = withFlag(args, "--template", "--clean", ...outputFlags);
  const passedOn = wordsOf(args.filter((arg) => !replaced.includes(arg)));
  const input = args.find(({ flag }) => flag === undefined)?.value;
  const isNarrowed = input !== undefined || withFlag(args, ...pathFlags, ...typeFlags).length > 0;
  const cleans = template.cleans || withFlag(args, "--clean").length > 0;

  const list = async (inputs: string[], flags: string[], quiet = false): Promise<string[]> => {
    const common = [
      "ls-files",
      "--format=import",
      ...wordsOf(withFlag(args, "--config")),
      ...flags,
    ];
    let text = "";
    for (const input of inputs) text += await sandbox.run(buf, [...common, input], { quiet });
    return text.split(/\r?\n/);
  };

  return {
    outputs,
    async generate() {
      await sandbox.run(buf, ["generate", `--template=${isolated}`, ...passedOn]);
    },
    async findLeftOut() {
      if (!isNarrowed) return () => false;
      const configured = template.inputs.length > 0 ? template.inputs : ["."];
      const inputs = input === undefined ? configured : [input];
      const leftOut = new Set(await list(inputs, ["--include-importable"]));
      if (input !== undefined) {
        // The default input need not be valid where people always name their own.
        for (const proto of await list(configured, [], true).catch(() => [])) leftOut.add(proto);
      }
      // A filter by type may leave out a service of any file.
      if (withFlag(args, ...typeFlags).length === 0) {
        const inRun = await list(inputs, wordsOf(withFlag(args, ...pathFlags)));
        for (const proto of inRun) leftOut.delete(proto);
      }
      return (proto) => leftOut.has(proto);
    },
    // Cleaning before a narrowed run would delete the modules that it leaves out.
    regenerate: [
      [...buf.typed, "generate", ...words, ...(cleans && isNarrowed ? ["--clean=false"] : [])],
    ],
  };
}
