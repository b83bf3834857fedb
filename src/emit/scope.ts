import type { Target } from "@bufbuild/protoplugin";
import type { Code } from "./fragment.js";
import type { FragmentName } from "./fragments.gen.js";
import { fragmentNames, Helpers } from "./helpers.js";
import type { ImportedName } from "./imports.js";
import { Names } from "./names.js";

/** One generated file's private declarations. It gets only those that its code asks for. */
export class Scope {
  readonly names = new Names([...fragmentNames, "Indexed"]);
  private readonly helpers: Helpers;
  private readonly functions = new Map<unknown, { name: string; lines: string[] }>();

  /** With a `runtime`, helpers are declared there, and this file imports them. */
  constructor(
    readonly target: Target,
    private readonly runtime: Helpers | undefined,
  ) {
    this.helpers = new Helpers(target);
  }

  /** Adds a declaration of `templates/` to the file, and gives its name. */
  use(name: FragmentName): string {
    this.helpers.add(name);
    this.runtime?.add(name);
    return name;
  }

  /** Adds a function to the module once per identity, and gives its name. */
  share(identity: unknown, wanted: string, write: (name: string) => string[]): string {
    let shared = this.functions.get(identity);
    if (shared === undefined) {
      const name = this.names.claim(wanted);
      shared = { name, lines: write(name) };
      this.functions.set(identity, shared);
    }
    return shared.name;
  }

  /** A type annotation, or nothing in JavaScript. */
  typed(type: string): string {
    return this.target === "js" ? "" : `: ${type}`;
  }

  imports(): ImportedName[] {
    return this.runtime ? this.helpers.names() : [];
  }

  declarations(): Code[] {
    const functions = Array.from(this.functions.values(), ({ lines }) => [lines.join("\n")]);
    return [...functions, ...(this.runtime ? [] : this.helpers.declarations())];
  }
}
