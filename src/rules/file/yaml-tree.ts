import {
  type Alias,
  isAlias,
  isMap,
  isPair,
  isScalar,
  LineCounter,
  type ParsedNode,
  parseDocument,
} from "yaml";
import { type Place, Problem } from "../../support/diagnostic.js";
import { parseLeniently } from "../../support/lenient-yaml.js";
import { isInRules, syntaxProblem } from "./syntax-errors.js";

export const maxBytes: number = 2 * 1024 * 1024;

/** What a node counts towards that limit when an alias repeats it, apart from its text. */
const nodeBytes = 8;

/** A YAML value with its place, and with aliases resolved. */
export type Tree = { place: Place } & (
  | { kind: "mapping"; entries: [key: Tree, value: Tree][] }
  | { kind: "list"; items: Tree[] }
  | { kind: "scalar"; text: string; value: unknown }
  | { kind: "nothing" }
);

type Fail = (place: Place, problem: Problem) => void;

/** Gives nothing after it has called `fail`. */
export function parseYaml(text: string, file: string, fail: Fail): Tree | undefined {
  const lineCounter = new LineCounter();
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, at: { line, column: col } };
  };
  // The parser's own search for repeated keys takes time by the square of their number.
  const options = { uniqueKeys: false, prettyErrors: false };
  const [{ errors, contents }, ...later] = parseLeniently(text, options, lineCounter);
  // One mistake upsets the parser for the rest of the file, so only its first error is sure.
  const [error] = errors;
  if (error?.code === "RESOURCE_EXHAUSTION") {
    fail(
      placeAt(error.pos[0]),
      new Problem(error.message, "Remove this part; no rule is so deep."),
    );
    return undefined;
  }
  if (error !== undefined) {
    // A quote or bracket that a rule leaves open is found sooner by the strict parser.
    const [strict] = parseDocument(text, options).errors;
    const { offset, problem } = syntaxProblem(
      text,
      strict && isInRules(text, strict) ? strict : error,
    );
    fail(placeAt(offset), problem);
    return undefined;
  }
  const second = later.find((one) => !isScalar(one.contents) || one.contents.value !== null);
  if (second !== undefined) {
    const cause = "the file is not YAML or JSON: it has several documents";
    fail(placeAt(second.range[0]), new Problem(cause, "Merge them, or give rules= for each."));
    return undefined;
  }
  const builder = new TreeBuilder(placeAt, fail);
  const tree = builder.build(contents, placeAt(0));
  return builder.hasFailed ? undefined : tree;
}

class TreeBuilder {
  hasFailed = false;
  private readonly anchors = new Map<string, { tree: Tree; size: number }>();
  /** How large the document is so far, with its aliases written out. */
  private size = 0;
  private repeated = 0;

  constructor(
    private readonly placeAt: (offset: number) => Place,
    private readonly fail: Fail,
  ) {}

  build(node: ParsedNode | null, around: Place): Tree {
    const place = node ? this.placeAt(node.range[0]) : around;
    if (node === null || this.hasFailed) return { kind: "nothing", place };
    if (isAlias(node)) return this.follow(node.source, place);
    const { size } = this;
    this.size += nodeBytes;
    const tree = this.convert(node, place);
    // Known only from here on, so an alias cannot refer to a node that holds it.
    if (node.anchor) {
      this.anchors.set(node.anchor, { tree, size: this.size - size });
    }
    return tree;
  }

  private convert(node: Exclude<ParsedNode, Alias.Parsed>, place: Place): Tree {
    if (isScalar(node)) {
      this.size += node.source.length;
      if (node.value === null) return { kind: "nothing", place };
      return { kind: "scalar", place, text: node.source, value: node.value };
    }
    // `!!omap` and `!!pairs` make a list of pairs, which have no place.
    if (!isMap(node) && node.items.some(isPair)) {
      const tag = node.tag?.replace("tag:yaml.org,2002:", "!!");
      const fix = "Remove the tag, and write a plain mapping or list.";
      this.refuse(place, new Problem(`the YAML tag ${tag} is not supported`, fix));
      return { kind: "nothing", place };
    }
    const build = (child: ParsedNode | null): Tree => this.build(child, place);
    if (!isMap(node)) return { kind: "list", place, items: node.items.map(build) };
    const entries = node.items.map(({ key, value }): [Tree, Tree] => [build(key), build(value)]);
    return { kind: "mapping", place, entries };
  }

  private follow(name: string, place: Place): Tree {
    const anchor = this.anchors.get(name);
    if (anchor === undefined) {
      const fix = 'Put text that begins with "*" in quotes, or define the anchor further up.';
      this.refuse(place, new Problem(`alias "*${name}" has no anchor before it`, fix));
      return { kind: "nothing", place };
    }
    this.size += anchor.size;
    this.repeated += anchor.size;
    if (this.repeated > maxBytes) {
      const cause = "what the aliases repeat is over the limit of 2 MiB";
      this.refuse(place, new Problem(cause, "Do not use aliases of what has aliases itself."));
    }
    return anchor.tree;
  }

  private refuse(place: Place, problem: Problem): void {
    if (!this.hasFailed) this.fail(place, problem);
    this.hasFailed = true;
  }
}
