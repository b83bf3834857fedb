import type { Target } from "@bufbuild/protoplugin";
import type { Code } from "./fragment.js";
import { type FragmentName, helperNames } from "./fragments.gen.js";
import type { ImportedName } from "./imports.js";
import { Names } from "./names.js";
import { UsedFragments } from "./used-fragments.js";

const helpersComment =
  "// The rest of this file is helper code, whose text does not depend on your protos.";

/** One generated file's private declarations. It gets only those that its code asks for. */
export class Scope {
  readonly names = new Names([...helperNames, "Indexed"]);
  private readonly fragments: UsedFragments;
  private readonly types = new Map<string, { name: string; text: string }>();
  private readonly functions = new Map<unknown, { name: string; lines: string[] }>();

  /** With a `runtime`, fragments are declared there, and this file imports them. */
  constructor(
    readonly target: Target,
    private readonly runtime: UsedFragments | undefined,
  ) {
    this.fragments = new UsedFragments(target);
  }

  /** Adds a declaration of `templates/` to the file, and gives its name. */
  use(name: FragmentName): string {
    this.fragments.add(name);
    this.runtime?.add(name);
    return name;
  }

  /** Adds a function or a constant to the module once per identity, and gives its name. */
  share(identity: unknown, wanted: string, write: (name: string) => string[]): string {
    let shared = this.functions.get(identity);
    if (shared === undefined) {
      shared = { name: this.names.claim(wanted), lines: [] };
      // It takes its place first, and so stands above what it calls.
      this.functions.set(identity, shared);
      shared.lines = write(shared.name);
    }
    return shared.name;
  }

  /** Like `share`, for a type. */
  shareType(identity: string, wanted: string, write: (name: string) => string): string {
    let shared = this.types.get(identity);
    if (shared === undefined) {
      const name = this.names.claim(wanted);
      shared = { name, text: write(name) };
      this.types.set(identity, shared);
    }
    return shared.name;
  }

  /** A type annotation, or nothing in JavaScript. */
  typed(type: string): string {
    return this.target === "js" ? "" : `: ${type}`;
  }

  imports(): ImportedName[] {
    return this.runtime ? this.fragments.names() : [];
  }

  declarations(): Code[] {
    const types = this.target === "js" ? [] : Array.from(this.types.values(), ({ text }) => text);
    // The types of one line stand together, as a table.
    const own = [
      types.filter((text) => !text.includes("\n")),
      ...types.filter((text) => text.includes("\n")).map((text) => [text]),
      ...Array.from(this.functions.values(), ({ lines }) => lines),
    ]
      .filter((lines) => lines.length > 0)
      .map((lines) => [lines.join("\n")]);
    const helpers = this.runtime ? [] : this.fragments.declarations();
    return helpers.length > 0 ? [...own, [helpersComment], ...helpers] : own;
  }
}
