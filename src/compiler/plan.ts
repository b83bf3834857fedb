import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";

/** How to have one compiler generate into scratch folders what it would put in the repository. */
export interface Plan {
  /** Runs the compiler with this plugin alone. */
  generate(): Promise<void>;
  outputs: Outputs;
  /** The protos that exist but were not in the run, by import path. Only asked after `generate`. */
  findLeftOut(): Promise<(proto: string) => boolean>;
  /** The commands that regenerate the real files. */
  regenerate: string[][];
}

/** Gives each real output folder one scratch folder. */
export class Outputs {
  readonly scratchByReal = new Map<string, string>();

  constructor(private readonly scratch: string) {}

  redirect(out: string): string {
    if (/\.(zip|jar|srcjar)$/.test(out)) {
      throw new Error(`cannot compare with the archive ${out}; generate into a folder`);
    }
    const real = resolve(out);
    const folder =
      this.scratchByReal.get(real) ?? join(this.scratch, `out${this.scratchByReal.size}`);
    mkdirSync(folder, { recursive: true });
    this.scratchByReal.set(real, folder);
    return folder;
  }
}

/** Whether a word of a command is this plugin: by name, as a path, as a shim or with a version. */
export function namesThisPlugin(word: string): boolean {
  return /(^|[\\/:])protoc-gen-routing(@[^\\/]*|\.(c?js|cmd|bat|exe))?$/.test(word);
}
