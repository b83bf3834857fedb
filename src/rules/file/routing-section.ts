import { Problem } from "../../support/diagnostic.js";
import type { DeclaredParameter, FileRules, SourceText } from "../declared.js";
import { isWildcard, splitSelectors } from "../selectors.js";
import { isGiven, type ShapeReader } from "./shape-reader.js";
import type { Tree } from "./yaml-tree.js";

const flagNames = ["send_default", "verbatim"] as const;

/** Reads `routing:` strictly, since an unnoticed typo would lose a header. */
export function routingRules(section: Tree | undefined, reader: ShapeReader): FileRules["routing"] {
  const { rules } = reader.mapping(section, "routing", ["rules"], "refused");
  return reader.list(rules, "rules").flatMap((tree): FileRules["routing"] => {
    const before = reader.diagnostics.length;
    const rule = reader.mapping(
      tree,
      "routing rule",
      ["selector", "routing_parameters"],
      "refused",
    );
    // After a misspelt key, the missing one need not be reported too.
    if (reader.diagnostics.length === before) requireKeys(tree, rule, reader);
    const selectors = readSelectors(rule.selector, reader);
    const parameters = reader
      .list(rule.routing_parameters, "routing_parameters")
      .flatMap((entry) => readParameter(entry, reader) ?? []);
    const rpc = selectors.map(({ text }) => text).join(", ");
    for (const diagnostic of reader.diagnostics.slice(before)) diagnostic.rpc = rpc;
    return selectors.map((selector) => {
      const wildcard = isWildcard(selector.text) ? selector.text : undefined;
      return [selector, { source: "file", place: tree.place, wildcard, parameters }];
    });
  });
}

function requireKeys(
  { place }: Tree,
  rule: { selector?: Tree; routing_parameters?: Tree },
  reader: ShapeReader,
): void {
  if (!isGiven(rule.selector)) {
    const fix = 'Name the RPC, as in "selector: shop.v1.Shop.GetBook".';
    reader.fail(place, new Problem("routing rule has no selector", fix));
  }
  if (!isGiven(rule.routing_parameters)) {
    const fix = 'List them, or write "routing_parameters: []" to turn the header off.';
    reader.fail(place, new Problem("routing rule has no routing_parameters", fix));
  }
}

/** The selectors of a rule, or none if one of them is invalid. */
function readSelectors(tree: Tree | undefined, reader: ShapeReader): SourceText[] {
  const given = reader.text(tree, "selector");
  const selectors = given ? splitSelectors(given) : [];
  const invalid = selectors.filter(({ text }) => !/^(\w+(\.\w+)+|(\w+\.)*\*)$/.test(text));
  for (const { text, place } of invalid) reader.fail(place, selectorProblem(text));
  return invalid.length > 0 ? [] : selectors;
}

function selectorProblem(text: string): Problem {
  return text.includes("*")
    ? new Problem(
        "selector has a wildcard that is not the whole of its last part",
        'Write it after a package or a service, as in "shop.v1.Shop.*".',
        { text, index: text.indexOf("*") },
      )
    : new Problem(
        "selector is not the full name of an RPC",
        'Write names like "shop.v1.Shop.GetBook", with a comma between each two.',
        { text, index: text.search(/[^\w.]|^\.|\.\.|\.$|^\w*$/) },
      );
}

function readParameter(tree: Tree, reader: ShapeReader): DeclaredParameter | undefined {
  const before = reader.diagnostics.length;
  const keys = ["field" as const, "path_template" as const, ...flagNames];
  const entry = reader.mapping(tree, "routing parameter", keys, "refused");
  const absent = { text: "", place: tree.place };
  const field = reader.text(entry.field, "field") ?? absent;
  const pathTemplate = reader.text(entry.path_template, "path_template") ?? absent;
  const flags: DeclaredParameter["flags"] = {};
  for (const name of flagNames) {
    const value = entry[name];
    if (value && reader.flag(value, name)) flags[name] = value.place;
  }
  // The field is unknown after such a problem, and not missing.
  if (field === absent && reader.diagnostics.length > before) return undefined;
  return { place: tree.place, field, pathTemplate, flags };
}
