import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { CodegenRequest } from "../../plugin/codegen-request/read.js";
import type { Problem } from "../../support/problem.js";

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
  splits: Problem[];
  /** How the user would write these options of this plugin. */
  spellOptions(options: string): string;
  /** Runs the compiler with this plugin alone, into `outputs`. */
  generate(): Promise<void>;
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

/** A `record` that runs the compiler once for all who ask for the same, filtered requests. */
export function recordingOnce(record: Plan["record"]): Plan["record"] {
  let recorded: CodegenRequest[] | undefined;
  return async (how) => {
    if (how.unfiltered) return record(how);
    recorded ??= await record(how);
    return recorded;
  };
}

/** Gives the folder to write to in place of the `out` of the entry with this title. */
export type Redirect = (out: string, title: string) => string;

/** Gives each entry a scratch folder in place of its real one. */
export class Outputs {
  readonly folders: { title: string; real: string; scratch: string }[] = [];

  constructor(private readonly parent: string) {}

  /** Entries may share one. */
  get realFolders(): string[] {
    return [...new Set(this.folders.map(({ real }) => real))];
  }

  redirect(out: string, title: string): string {
    if (/\.(zip|jar|srcjar)$/.test(out)) {
      throw new Error(`cannot compare with the archive ${out}; generate into a folder`);
    }
    const scratch = join(this.parent, `out${this.folders.length}`);
    mkdirSync(scratch);
    this.folders.push({ title, real: resolve(out), scratch });
    return scratch;
  }
}

/** Whether a word of a command is this plugin: by name, as a path, as a shim or with a version. */
export function namesThisPlugin(word: string): boolean {
  return /(^|[\\/:])protoc-gen-routing(@[^\\/]*|\.(c?js|cmd|bat|exe))?$/i.test(word);
}
