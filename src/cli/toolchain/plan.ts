import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import type { Problem } from "../../support/diagnostic.js";
import type { Outputs } from "./outputs.js";

/** A user's buf or protoc command, and ways to run it that write only to scratch folders. */
export interface Plan {
  /** Those of this plugin. */
  entries: Entry[];
  neighbours: Neighbour[];
  /** As they were written. */
  typeFilters: string[];
  pathFilters: PathFilter[];
  /** Whether the command line may name only a part of what the user generates. */
  isNarrowed: boolean;
  /** Why the compiler would not show this plugin all services in one run. */
  reasonsForSeveralRuns: Problem[];
  /** How the user would write these options of this plugin. */
  spellOptions(options: string): string;
  /** Runs the compiler into `outputs`. */
  generate(plugins: Plugins): Promise<void>;
  outputs: Outputs;
  /** What the compiler would send this plugin. */
  record(how: { quiet: boolean; unfiltered?: boolean }): Promise<CodegenRequest[]>;
  /** The protos that exist but were not in the run, by import path. Only asked after `generate`. */
  findLeftOut(): Promise<(proto: string) => boolean>;
  /** The project's protos on disk. Nothing if the run is narrowed, or they cannot be listed. */
  findAllProtos(): Promise<string[] | undefined>;
  /**
   * The commands that regenerate the real files, widened if need be to take in these protos. There
   * are none if no such command is known. Only asked after `generate`.
   */
  regenerate(protos: string[]): Promise<string[][]>;
}

export type Plugins = "this plugin" | "all plugins";

/** One use of a plugin in the command. */
export interface Entry {
  /** What a message calls it. */
  title: string;
  parameter: string;
  out: string;
}

/** An entry of `paths`, or a `--path`. */
export interface PathFilter {
  path: string;
  /** Whether its input is a folder, so that the path is one on disk. */
  isLocal: boolean;
}

/** Another plugin of the same command. */
export interface Neighbour extends Entry {
  /** The words that start it, or its remote name. */
  command: string[];
}

/** Whether a word of a command is this plugin: by name, as a path, as a shim or with a version. */
export function namesThisPlugin(word: string): boolean {
  return /(^|[\\/:])protoc-gen-routing(@[^\\/]*|\.(c?js|cmd|bat|exe))?$/i.test(word);
}
