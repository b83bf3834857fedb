import type { Target } from "@bufbuild/protoplugin";
import type { Code } from "./fragment.js";
import { type FragmentName, helperNames } from "./fragments.gen.js";
import type { ImportedName } from "./imports.js";
import { Names } from "./names.js";
import { UsedFragments } from "./used-fragments.js";

const helpersComment =
  "// The rest of this file is helper code, whose text does not depend on your protos.";

interface Shared {
  name: string;
  text: string;
}

/** One generated file's private declarations. It gets only those that its code asks for. */
export class Scope {
  readonly names = new Names([...helperNames, "Indexed"]);
  private readonly fragments: UsedFragments;
  private readonly types = new Map<unknown, Shared>();
  private readonly functions = new Map<unknown, Shared>();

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
    return this.declareOnce(this.functions, identity, wanted, (name) => write(name).join("\n"));
  }

  /** Like `share`, for a type. */
  shareType(identity: string, wanted: string, write: (name: string) => string): string {
    return this.declareOnce(this.types, identity, wanted, write);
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
      types.filter((text) => !text.includes("\n")).join("\n"),
      ...types.filter((text) => text.includes("\n")),
      ...Array.from(this.functions.values(), ({ text }) => text),
    ]
      .filter((text) => text !== "")
      .map((text) => [text]);
    const helpers = this.runtime ? [] : this.fragments.declarations();
    return helpers.length > 0 ? [...own, [helpersComment], ...helpers] : own;
  }

  private declareOnce(
    declared: Map<unknown, Shared>,
    identity: unknown,
    wanted: string,
    write: (name: string) => string,
  ): string {
    let shared = declared.get(identity);
    if (shared === undefined) {
      shared = { name: this.names.claim(wanted), text: "" };
      // It takes its place first, and so stands above what it calls.
      declared.set(identity, shared);
      shared.text = write(shared.name);
    }
    return shared.name;
  }
}
