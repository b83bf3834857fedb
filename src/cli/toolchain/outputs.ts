import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

/** Gives the path to write to in place of an entry's `out`. */
export type Redirect = (out: string, title: string, isOurs: boolean) => string;

/** Gives the entries of a command scratch folders in place of their real ones. */
export class Outputs {
  readonly folders: { title: string; real: string; scratch: string }[] = [];

  constructor(private readonly parent: string) {}

  /** Each entry gets its own folder, so that we can name two entries that write one file. */
  readonly separately: Redirect = (out, title) => {
    refuseArchive(out);
    return this.add(title, out);
  };

  /** Entries that share an `out` share a folder, so that one can insert into another's file. */
  readonly together: Redirect = (out, title, isOurs) => {
    if (isOurs) refuseArchive(out);
    if (isArchive(out)) return join(this.shared(title, dirname(out)), basename(out));
    return this.shared(title, out);
  };

  private shared(title: string, out: string): string {
    const earlier = this.folders.find(({ real }) => real === resolve(out));
    return earlier?.scratch ?? this.add(title, out);
  }

  private add(title: string, out: string): string {
    const scratch = join(this.parent, `out${this.folders.length}`);
    mkdirSync(scratch);
    this.folders.push({ title, real: resolve(out), scratch });
    return scratch;
  }
}

export function isArchive(out: string): boolean {
  return /\.(zip|jar|srcjar)$/.test(out);
}

function refuseArchive(out: string): void {
  if (isArchive(out)) {
    throw new Error(`cannot compare with the archive ${out}; generate into a folder`);
  }
}
