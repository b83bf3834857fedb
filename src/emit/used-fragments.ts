import type { Target } from "@bufbuild/protoplugin";
import type { Code } from "./fragment.js";
import { type FragmentName, fragments } from "./fragments.gen.js";
import type { ImportedName } from "./imports.js";

const fragmentNames = Object.keys(fragments) as FragmentName[];

/** The declarations of `templates/` that some generated code refers to. */
export class UsedFragments {
  private readonly used = new Set<FragmentName>();

  constructor(private readonly target: Target) {}

  add(name: FragmentName): void {
    if (fragments[name].forms[this.target]) this.used.add(name);
  }

  names(): ImportedName[] {
    return Array.from(this.used, (name) => ({ name, typeOnly: !fragments[name].forms.js }));
  }

  /** Their code, and that of all that they need in turn. */
  declarations(): Code[] {
    const needed = new Set(this.used);
    for (const name of needed) {
      for (const need of fragments[name].needs) needed.add(need as FragmentName);
    }
    return fragmentNames
      .filter((name) => needed.has(name))
      .map((name) => fragments[name].forms[this.target])
      .filter((code) => code !== undefined);
  }
}
