import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import type { Problem } from "../../support/diagnostic.js";

/** A user's buf or protoc command. Its functions write only to scratch folders, in any order. */
export interface Plan {
  /** Those of this plugin. */
  entries: Entry[];
  /** Those of the other plugins. */
  neighbours: Entry[];
  /** As they were written. */
  typeFilters: string[];
  pathFilters: PathFilter[];
  /** Why the compiler would not show this plugin all services in one run. */
  reasonsForSeveralRuns: Problem[];
  /** What the user writes before this plugin's options. */
  optionsPrefix: string;
  generate(plugins: Plugins): Promise<Run>;
  /** What the compiler would send this plugin. It is quiet unless it is to `showErrors`. */
  record(how?: { showErrors?: boolean; unfiltered?: boolean }): Promise<CodegenRequest[]>;
  /** The project's protos on disk. Nothing if the run is narrowed, or they cannot be listed. */
  findAllProtos(): Promise<string[] | undefined>;
}

/** What the compiler has generated. Its functions may run the compiler again. */
export interface Run {
  plugins: Plugins;
  /** The scratch copy of each file, by the path that the real command would give it. */
  files: Map<string, string>;
  /** Whether the command line may name only a part of what the user generates. */
  isNarrowed: boolean;
  /** Whether the real command would first empty its output folders. */
  cleans: boolean;
  findExisting(): Promise<ProtoTest>;
  /** The protos that exist, but whose services were not in the run. */
  findLeftOut(): Promise<ProtoTest>;
  /** The commands that generate the real files, and take in these protos. None may be known. */
  regenerate(protos: string[]): Promise<string[][]>;
}

/** Tells a kind of proto by its import path. */
export type ProtoTest = (proto: string) => boolean;

export type Plugins = "this plugin" | "all plugins";

/** One use of a plugin in the command. */
export interface Entry {
  /** What a message calls it. */
  title: string;
  /** The words that start it, or its remote name. */
  command: string[];
  parameter: string;
  out: string;
}

/** An entry of `paths`, or a `--path`. */
export interface PathFilter {
  path: string;
  /** Whether its input is a folder, so that the path is one on disk. */
  isLocal: boolean;
}

/** Whether a word of a command is this plugin: by name, as a path, as a shim or with a version. */
export function namesThisPlugin(word: string): boolean {
  return /(^|[\\/:])protoc-gen-routing(@[^\\/]*|\.(c?js|cmd|bat|exe))?$/i.test(word);
}
