import type { Target } from "@bufbuild/protoplugin";
import type { Code } from "./fragment.js";
import { type FragmentName, fragments } from "./fragments.gen.js";
import { Names } from "./names.js";

const fragmentNames = Object.keys(fragments) as FragmentName[];

/** One generated module's private declarations. It gets only those that its code asks for. */
export class Scope {
  readonly names = new Names(fragmentNames);
  private readonly used = new Set<string>();
  private readonly functions = new Map<unknown, { name: string; lines: string[] }>();

  constructor(readonly target: Target) {}

  /** Adds a declaration of `templates/` to the module, and gives its name. */
  use(name: FragmentName): string {
    if (!this.used.has(name)) {
      this.used.add(name);
      for (const need of fragments[name].needs) this.use(need as FragmentName);
    }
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

  declarations(): Code[] {
    const functions = Array.from(this.functions.values(), ({ lines }) => [lines.join("\n")]);
    const helpers = fragmentNames
      .filter((name) => this.used.has(name))
      .map((name) => fragments[name].forms[this.target])
      .filter((code) => code !== undefined);
    return [...functions, ...helpers];
  }
}
