import { join, relative } from "node:path";
import { stringify } from "yaml";
import { readText } from "../../support/read-text.js";
import { folderWith, statOf } from "../files-under.js";
import {
  inputReference,
  type Mapping,
  pathFiltersOf,
  selectsFiles,
  typeFiltersOf,
  withoutTypeFilters,
} from "./buf-inputs.js";
import { parseBufYaml } from "./buf-yaml.js";
import type { Redirect } from "./outputs.js";
import { type Entry, namesThisPlugin, type Plan, type Plugins } from "./plan.js";
import { recorderScript } from "./recorder.js";
import type { Sandbox } from "./sandbox.js";

/** What a recording does without: all filters by type, or the selection of this plugin's entries. */
export type Recording = "no type filters" | "no selection";

/** The keys by which an entry selects protos of its own. */
const selectionKeys = ["include_imports", "include_wkt", "types", "exclude_types"];

/** A template for `buf generate`, and the rewritten forms of it that `check` and `explain` run. */
export interface BufGenYaml extends Pick<Plan, "entries" | "neighbours" | "typeFilters"> {
  /**
   * The template with only the entries of these plugins, their `out` replaced, and no `clean`. With
   * a sandbox, the recorder runs beside them.
   */
  isolate(redirect: Redirect, plugins?: Plugins, sandbox?: Sandbox): string;
  /** The template with only this plugin's entries, which start the recorder once for all directories. */
  withRecorder(sandbox: Sandbox, change?: Recording): string;
  /** Whether an entry for this plugin takes more or fewer protos than a plain entry would. */
  hasOwnSelection: boolean;
  version: string;
  /** The template's inputs, as buf's command line spells them. */
  inputs: string[];
  /** The `paths` of the inputs, unless `--path` gives some `instead`. */
  pathFilters(instead: string[]): Plan["pathFilters"];
  /** Whether the template takes only some files or types of its inputs. */
  hasFilters: boolean;
  cleans: boolean;
  /** Whether an entry for this plugin has the default strategy of buf. */
  runsPerDirectory: boolean;
}

/** Reads what `--template` names: a file, or the YAML itself. `base` is what `--output` gives. */
export function readBufGenYaml(fileOrText: string, base = ""): BufGenYaml {
  const isInline = /^\s*\{|\n/.test(fileOrText);
  const name = isInline ? "--template" : fileOrText;
  const value = parseBufYaml(isInline ? fileOrText : readText(fileOrText), name);
  const { clean, plugins, ...rest } = mappingsIn([value])[0] ?? {};
  const allEntries = mappingsIn(plugins);
  const entries = allEntries.filter(runsThisPlugin);
  if (entries.length === 0) {
    throw new Error(
      `${name} has no entry for this plugin; add one with "local: protoc-gen-routing"`,
    );
  }
  const inputs = mappingsIn(rest.inputs);
  const typeFilters = [rest, ...inputs, ...entries].flatMap(typeFiltersOf);
  const describe = (entry: Mapping): Entry => ({
    title: `plugin ${allEntries.indexOf(entry) + 1} of ${name}`,
    command: commandOf(entry),
    parameter: [entry.opt ?? []].flat().join(","),
    // As in buf, any base but these two is put before an absolute `out` too.
    out: base === "" || base === "." ? String(entry.out) : join(base, String(entry.out)),
  });
  const recorders = (sandbox: Sandbox): Mapping[] => {
    const commandKey = rest.version === "v2" ? "local" : "path";
    // Before v1, `path` is one word.
    const takesList = rest.version === "v1" || rest.version === "v2";
    const command = takesList
      ? [process.execPath, recorderScript]
      : sandbox.executableFor(recorderScript);
    const out = join(sandbox.folder, "nothing");
    return entries.map((entry) => ({ ...entry, [commandKey]: command, out, strategy: "all" }));
  };
  return {
    entries: entries.map(describe),
    neighbours: allEntries.filter((entry) => !entries.includes(entry)).map(describe),
    typeFilters,
    isolate(redirect, which = "this plugin", sandbox) {
      const redirected = (which === "all plugins" ? allEntries : entries).map((entry) => {
        const isOurs = entries.includes(entry);
        if ((entry.out ?? "") === "") {
          const plugin = isOurs ? "protoc-gen-routing" : commandOf(entry).join(" ");
          throw new Error(`${name}: the entry for ${plugin} has no "out"`);
        }
        const { out, title } = describe(entry);
        return { ...entry, out: redirect(out, title, isOurs) };
      });
      const added = sandbox ? recorders(sandbox) : [];
      return stringify({ ...rest, plugins: [...redirected, ...added] });
    },
    withRecorder(sandbox, change) {
      const copyOf = (owner: Mapping): Mapping =>
        change === "no type filters" ? withoutTypeFilters(owner) : { ...owner };
      const file = copyOf(rest);
      if (inputs.length > 0) file.inputs = inputs.map(copyOf);
      file.plugins = recorders(sandbox).map(change === "no selection" ? withoutSelection : copyOf);
      return stringify(file);
    },
    hasOwnSelection: entries.some((entry) => selectionKeys.some((key) => key in entry)),
    version: String(rest.version),
    inputs: inputs.flatMap(inputReference),
    pathFilters: (instead) => pathFiltersOf(inputs, instead),
    hasFilters: typeFilters.length > 0 || inputs.some(selectsFiles),
    // buf also takes the bools of YAML 1.1.
    cleans: /^(true|y|yes|on)$/i.test(String(clean)),
    runsPerDirectory: entries.some(({ strategy }) => strategy !== "all"),
  };
}

function withoutSelection(entry: Mapping): Mapping {
  return Object.fromEntries(Object.entries(entry).filter(([key]) => !selectionKeys.includes(key)));
}

function mappingsIn(list: unknown): Mapping[] {
  return Array.isArray(list)
    ? list.filter((item) => typeof item === "object" && item !== null)
    : [];
}

/** v2 has `local`. v1 has `path`, or else finds the executable by the plugin's name. */
function runsThisPlugin({ local, path, plugin, name }: Mapping): boolean {
  const words = [local ?? path].flat().map(String);
  return words.some(namesThisPlugin) || (plugin ?? name) === "routing";
}

function commandOf({ local, path, remote, protoc_builtin, plugin, name }: Mapping): string[] {
  const command = local ?? path ?? remote;
  if (command !== undefined && command !== null) return [command].flat().map(String);
  const pluginName = String(protoc_builtin ?? plugin ?? name);
  // In v1, a name with a slash is that of a remote plugin.
  return [pluginName.includes("/") ? pluginName : `protoc-gen-${pluginName}`];
}

const defaultName = "buf.gen.yaml";

/** The file that buf would read without `--template`. Throws if there is none. */
export function defaultBufGenYaml(): string {
  if (statOf(defaultName)) return defaultName;
  const above = folderWith(defaultName);
  const advice = above
    ? `run this in ${relative(".", above)}, which has one`
    : 'run this where you generate, name one with --template, or give a protoc command after "--"';
  throw new Error(`there is no ${defaultName} here; ${advice}`);
}

/** Throws if an argument is a buf.gen.yaml, which buf would take for an image of protos. */
export function refuseBufGenYaml(argument: string | undefined): void {
  if (argument === undefined || !/\.(ya?ml|json)$/.test(argument)) return;
  if (statOf(argument)?.isFile() && /(^|[{,]\s*)"?plugins"?\s*:/m.test(readText(argument))) {
    throw new Error(`${argument} is a template for buf; write --template ${argument}`);
  }
}
