import { safeIdentifier } from "@bufbuild/protoplugin";
import { lowerFirst } from "../support/casing.js";

/** Hands out identifiers that are not yet in use. */
export class Names {
  private readonly taken: Set<string>;
  private readonly takenInChildren = new Set<string>();
  private readonly counts = new Map<string, number>();

  constructor(
    reserved: Iterable<string>,
    private readonly parent?: Names,
  ) {
    this.taken = new Set(reserved);
  }

  /** Names inside a function. They hide no name of this scope, even one that is claimed later. */
  child(reserved: string[]): Names {
    return new Names(["undefined", "arguments", "await", "eval", ...reserved], this);
  }

  /** `wanted`, or else `wanted` with the separator and the next free number from 2 on. */
  claim(wanted: string, separator = ""): string {
    let count = this.counts.get(wanted) ?? 1;
    let name = safeIdentifier(wanted);
    while (this.taken.has(name) || this.takenInChildren.has(name) || this.parent?.taken.has(name)) {
      name = `${wanted}${separator}${++count}`;
    }
    this.counts.set(wanted, count);
    this.taken.add(name);
    this.parent?.takenInChildren.add(name);
    return name;
  }
}

/** The ASCII words of any text in PascalCase, short enough for an identifier. May be empty. */
export function pascalCase(text: string): string {
  return text
    .slice(0, 40)
    .replace(/[^a-z0-9]+([a-z0-9]?)|^([a-z])/gi, (_, next = "", first = "") =>
      (next + first).toUpperCase(),
    );
}

/** Like `pascalCase`, but fit to begin an identifier. */
export function camelCase(text: string, fallback: string): string {
  const name = pascalCase(text);
  return /^[A-Z]/.test(name) ? lowerFirst(name) : fallback;
}

/** Good enough for a name: `table` for `tables`, and `index` for `indexes`. */
export function singular(plural: string): string {
  return plural
    .replace(/ies$/, "y")
    .replace(/lves$/, "lf")
    .replace(/(ss|x|tch|nch|sh)es$/, "$1")
    .replace(/([^s])s$/, "$1");
}
