import type { FileRules, SourceText } from "../declared.js";
import type { ShapeReader } from "./shape-reader.js";
import type { Tree } from "./yaml-tree.js";

const verbs = ["get", "put", "post", "delete", "patch"] as const;

/** Reads `http:`, which has keys and selectors that are meant for other tools too. */
export function httpRules(section: Tree | undefined, reader: ShapeReader): FileRules["http"] {
  const { rules } = reader.mapping(section, "http", ["rules"]);
  return reader.list(rules, "rules").flatMap((tree): FileRules["http"] => {
    const selector = reader.text(
      reader.mapping(tree, "http rule", ["selector"]).selector,
      "selector",
    );
    if (selector === undefined) return [];
    return [[selector, { source: "file", place: tree.place, urls: urlsOf(tree, reader) }]];
  });
}

function urlsOf(tree: Tree, reader: ShapeReader): SourceText[] {
  const binding = reader.mapping(tree, "http rule", [...verbs, "custom", "additional_bindings"]);
  const { path } = reader.mapping(binding.custom, "custom", ["kind", "path"]);
  const others = reader.list(binding.additional_bindings, "additional_bindings");
  return [
    ...verbs.map((verb) => reader.text(binding[verb], verb)),
    reader.text(path, "path"),
    ...others.flatMap((other) => urlsOf(other, reader)),
  ].filter((url) => url !== undefined);
}
