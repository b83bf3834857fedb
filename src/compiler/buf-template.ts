import { parseDocument, stringify, visit } from "yaml";
import { readText } from "../read-text.js";
import { namesThisPlugin } from "./plan.js";

type Mapping = Record<string, unknown>;

export interface BufTemplate {
  /** The template with only this plugin's entries, their `out` replaced, and no `clean`. */
  isolate(redirect: (out: string) => string): string;
  /** The template's inputs, as buf's command line spells them. */
  inputs: string[];
  cleans: boolean;
}

/** Reads what `--template` names: a file, or the template itself. */
export function readBufTemplate(fileOrText: string): BufTemplate {
  const isInline = /^\s*\{|\n/.test(fileOrText);
  const name = isInline ? "--template" : fileOrText;
  const { clean, plugins, ...rest } = parse(isInline ? fileOrText : readText(fileOrText), name);
  const entries = mappingsIn(plugins).filter(runsThisPlugin);
  if (entries.length === 0) {
    throw new Error(
      `${name} has no entry for this plugin; add one with "local: protoc-gen-routing"`,
    );
  }
  return {
    isolate(redirect) {
      const redirected = entries.map((entry) => {
        if (entry.out === undefined || entry.out === null || entry.out === "") {
          throw new Error(`${name}: the entry for protoc-gen-routing has no "out"`);
        }
        return { ...entry, out: redirect(String(entry.out)) };
      });
      return stringify({ ...rest, plugins: redirected });
    },
    inputs: mappingsIn(rest.inputs).flatMap(inputReference),
    cleans: Boolean(clean),
  };
}

function parse(text: string, name: string): Mapping {
  const document = parseDocument(text, { merge: true });
  const [error] = document.errors;
  if (error !== undefined) throw new Error(`${name} is not valid YAML: ${error.message.trim()}`);
  // buf reads `tag: 1.10` as text, which a round trip through a number would change.
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === "number" && String(node.value) !== node.source) {
        node.value = node.source;
      }
    },
  });
  return mappingsIn([document.toJS()])[0] ?? {};
}

function mappingsIn(list: unknown): Mapping[] {
  return Array.isArray(list)
    ? list.filter((item) => typeof item === "object" && item !== null)
    : [];
}

/** v2 has `local`. v1 has `path`, or else finds the executable by the plugin's name. */
function runsThisPlugin({ local, path, plugin, name }: Mapping): boolean {
  const words = [local ?? path].flat().map(String);
  return words.some(namesThisPlugin) || (plugin ?? name) === "routing";
}

const inputFormats = {
  directory: "dir",
  module: "mod",
  proto_file: "protofile",
  git_repo: "git",
  tarball: "tar",
  zip_archive: "zip",
  binary_image: "binpb",
  json_image: "json",
  text_image: "txtpb",
  yaml_image: "yaml",
};

const inputOptions = [
  "branch",
  "commit",
  "compression",
  "depth",
  "recurse_submodules",
  "ref",
  "strip_components",
  "subdir",
  "tag",
];

function inputReference(input: Mapping): string[] {
  const options = inputOptions.filter((key) => key in input).map((key) => `,${key}=${input[key]}`);
  return Object.entries(inputFormats)
    .filter(([key]) => key in input)
    .map(([key, format]) => `${input[key]}#format=${format}${options.join("")}`);
}
