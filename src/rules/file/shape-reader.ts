import { upperFirst } from "../../support/casing.js";
import { type Diagnostic, type Place, Problem } from "../../support/diagnostic.js";
import { likelyMeant } from "../../support/nearest.js";
import { oddSpace, oddSpaceProblem } from "../../support/odd-spaces.js";
import type { SourceText } from "../declared.js";
import type { Tree } from "./yaml-tree.js";

const ourKeys =
  /\b(routing|http|rules|selector|field|path|get|put|post|delete|patch|custom|additional|send|verbatim)/;

/** Reads values of an expected shape. It notes each that has another, and goes on without it. */
export class ShapeReader {
  readonly diagnostics: Diagnostic[] = [];

  fail(place: Place, problem: Problem): void {
    this.diagnostics.push({ severity: "error", place, problem });
  }

  /** The values of `keys`, which may be written in snake_case or lowerCamelCase. */
  mapping<Key extends string>(
    tree: Tree | undefined,
    what: string,
    keys: Key[],
    others: "ignored" | "refused" = "ignored",
  ): Partial<Record<Key, Tree>> {
    if (!isGiven(tree)) return {};
    if (tree.kind !== "mapping") {
      this.fail(
        tree.place,
        new Problem(`${what} must be a mapping`, `Give it keys: ${keys.join(", ")}.`),
      );
      return {};
    }
    const merged: Partial<Record<Key, Tree>> = {};
    const own: Partial<Record<Key, Tree>> = {};
    for (const [name, value] of tree.entries) {
      const text = name.kind === "scalar" ? name.text : "";
      const key = keys.find((key) => text === key || text === lowerCamelCase(key));
      if (text === "<<") {
        const bases = value.kind === "list" ? value.items.toReversed() : [value];
        for (const base of bases) Object.assign(merged, this.mapping(base, what, keys, others));
      } else if (key === undefined) {
        // Such a key is one of ours that has lost its indentation, and with it its rules.
        const odd = oddSpace.exec(text)?.[0];
        if (
          odd &&
          /^[-\s\u200b\u2060]/.test(text) &&
          (others === "refused" || ourKeys.test(text))
        ) {
          this.fail(name.place, oddSpaceProblem(odd));
          continue;
        }
        if (others === "ignored") continue;
        const meant = likelyMeant(text, keys);
        const fix = meant ? `Did you mean "${meant}"?` : `Its keys are: ${keys.join(", ")}.`;
        this.fail(name.place, new Problem(`${what} has the unknown key "${text}"`, fix));
      } else if (key in own) {
        this.fail(
          name.place,
          new Problem(`"${key}" is given twice`, "Merge the two, or remove one."),
        );
      } else {
        own[key] = value;
      }
    }
    return { ...merged, ...own };
  }

  list(tree: Tree | undefined, what: string): Tree[] {
    if (!isGiven(tree)) return [];
    if (tree.kind === "list") return tree.items;
    this.fail(
      tree.place,
      new Problem(`${what} must be a list`, 'Begin each of its entries with "- ".'),
    );
    return [];
  }

  text(tree: Tree | undefined, what: string): SourceText | undefined {
    if (!isGiven(tree)) return undefined;
    if (tree.kind !== "scalar") {
      const fix = 'Put it in quotes: YAML reads a bare "{" or "[" as the start of a collection.';
      this.fail(tree.place, new Problem(`${what} must be a string`, fix));
      return undefined;
    }
    if (!tree.text.includes("\ufffd")) return { text: tree.text, place: tree.place };
    this.fail(tree.place, new Problem(`${what} is not in UTF-8`, "Save the file as UTF-8."));
    return undefined;
  }

  flag(tree: Tree | undefined, what: string): boolean {
    if (!isGiven(tree)) return false;
    if (tree.kind === "scalar" && typeof tree.value === "boolean") return tree.value;
    this.fail(
      tree.place,
      new Problem(`${what} must be true or false`, "Write true or false, without quotes."),
    );
    return false;
  }
}

export function isGiven(tree: Tree | undefined): tree is Exclude<Tree, { kind: "nothing" }> {
  return tree !== undefined && tree.kind !== "nothing";
}

function lowerCamelCase(key: string): string {
  return key.replace(/_([a-z]+)/g, (_, word) => upperFirst(word));
}
