import { type Argument, withFlag } from "./arguments.js";
import { toolName } from "./executables.js";
import { type Entry, namesThisPlugin } from "./plan.js";

/** One `--NAME_out` of a protoc command. */
export interface Generator extends Entry {
  arg: Argument;
  name: string;
  isOurs: boolean;
  /** The options before the folder, with their colon. */
  prefix: string;
  /** The `--plugin` that gives its executable. */
  plugin: Argument | undefined;
  optionFlags: Argument[];
}

/** These `--NAME_out` flags name a file that protoc itself writes. */
const notGenerators = ["descriptor_set", "dependency", "edition_defaults"];

export function readGenerators(args: Argument[], platform = process.platform): Generator[] {
  const plugins = withFlag(args, "--plugin").map((arg) => readPluginFlag(arg, platform));
  return args.flatMap((arg) => {
    const { flag = "", value = "" } = arg;
    const name = /^--(.+)_out$/.exec(flag)?.[1];
    if (name === undefined || notGenerators.includes(name)) return [];
    const plugin = plugins.findLast((other) => other.name === name);
    const optionFlags = withFlag(args, `--${name}_opt`);
    // As in protoc, the colon of `C:\gen` or `C:/gen` does not end options on Windows.
    const isDrive = platform === "win32" && /^[a-z]:[\\/][^:]*$/i.test(value);
    const colon = isDrive ? -1 : value.indexOf(":");
    const options = [value.slice(0, Math.max(colon, 0)), ...optionFlags.map(({ value }) => value)];
    return {
      arg,
      title: arg.words.join(" "),
      name,
      isOurs: name === "routing" || namesThisPlugin(plugin?.path ?? ""),
      prefix: value.slice(0, colon + 1),
      out: value.slice(colon + 1),
      plugin: plugin?.arg,
      optionFlags,
      command: [plugin?.path ?? `protoc-gen-${name}`],
      parameter: options.filter(Boolean).join(","),
    };
  });
}

/** `--plugin=NAME=PATH`, or `--plugin=PATH`, which is named after its file. */
function readPluginFlag(
  arg: Argument,
  platform: NodeJS.Platform,
): { arg: Argument; name: string; path: string } {
  const { value = "" } = arg;
  const equals = value.indexOf("=");
  const executable = equals < 0 ? toolName(value, platform) : value.slice(0, equals);
  return { arg, name: executable.replace(/^protoc-gen-/, ""), path: value.slice(equals + 1) };
}

export function pluginFlag(name: string, path: string): string {
  return `--plugin=protoc-gen-${name}=${path}`;
}
