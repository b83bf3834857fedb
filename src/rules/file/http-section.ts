import { Problem } from "../../support/diagnostic.js";
import type { DeclaredHttp, FileRules, SourceText } from "../declared.js";
import { splitSelectors } from "../selectors.js";
import type { ShapeReader } from "./shape-reader.js";
import type { Tree } from "./yaml-tree.js";

const verbs = ["get", "put", "post", "delete", "patch"] as const;

/** Reads `http:`, which has keys that are meant for other tools too. */
export function httpRules(
  section: Tree | undefined,
  reader: ShapeReader,
  isInServiceConfiguration: boolean,
): FileRules["http"] {
  const { rules } = reader.mapping(section, "http", ["rules"]);
  return reader.list(rules, "rules").flatMap((tree): FileRules["http"] => {
    const selector = reader.text(
      reader.mapping(tree, "http rule", ["selector"]).selector,
      "selector",
    );
    if (selector === undefined) return [];
    const { text, place } = selector;
    // A service configuration is written for other tools, and must work as it is.
    if (text.includes("*") && !isInServiceConfiguration) {
      const fix = 'Name each RPC, with commas between them, or write the rule under "routing".';
      const excerpt = { text, index: text.indexOf("*") };
      reader.fail(place, new Problem("an http rule takes no wildcard", fix, excerpt));
      return [];
    }
    const urls = urlsOf(tree, reader);
    const rule: DeclaredHttp = {
      source: "file",
      place: tree.place,
      urls,
      isInServiceConfiguration,
    };
    return splitSelectors(selector).map((one) => [one, rule]);
  });
}

/** Not by recursion, since aliases can nest bindings thousands deep. */
function urlsOf(rule: Tree, reader: ShapeReader): SourceText[] {
  const urls: (SourceText | undefined)[] = [];
  const waiting = [rule];
  for (let tree = waiting.pop(); tree !== undefined; tree = waiting.pop()) {
    const binding = reader.mapping(tree, "http rule", [...verbs, "custom", "additional_bindings"]);
    const { path } = reader.mapping(binding.custom, "custom", ["kind", "path"]);
    const others = reader.list(binding.additional_bindings, "additional_bindings");
    urls.push(...verbs.map((verb) => reader.text(binding[verb], verb)), reader.text(path, "path"));
    for (const other of others.toReversed()) waiting.push(other);
  }
  return urls.filter((url) => url !== undefined);
}
