import { interceptorFactories } from "../../emit/interceptor.js";
import { libraryNames, oneofStyles } from "../../emit/messages/convention.js";

interface Values {
  accepts(value: string): boolean;
  /** Begins with the default, if there is one. */
  description: string;
  default?: string | undefined;
}

export const trueValues: string[] = ["true", "1"];

/** The first value is the default. */
function oneOf(values: readonly string[], synonyms: string[] = []): Values {
  return {
    default: values[0],
    accepts: (value) => values.includes(value) || synonyms.includes(value),
    description: values.join(", "),
  };
}

/** An option without a default, since it only rules message libraries out. */
function narrowing({ accepts, description }: Values): Values {
  return { accepts, description: `${description} (unset, all are read)` };
}

const flag = oneOf(["false", "true"], ["0", "1"]);
const target = oneOf(["ts", "js", "dts"]);
const mapping = {
  accepts: (value: string) => /^[^:]+:./.test(value),
  description: "PATTERN:TARGET",
};

/** Every option of the plugin. */
export const optionTable: Map<string, Values> = new Map([
  [
    "target",
    {
      default: target.default,
      accepts: (value) => value.split("+").every(target.accepts),
      description: `${target.description}, or several joined by +`,
    },
  ],
  ["messages", narrowing(oneOf(libraryNames))],
  ["oneof", narrowing(oneOf(oneofStyles))],
  ["keep_case", narrowing(flag)],
  ["interceptor", oneOf(["none", ...Object.keys(interceptorFactories)])],
  ["index", flag],
  ["google", flag],
  ["rules", { accepts: (value) => value !== "", description: "FILE, as often as needed" }],
  ["builtin_rules", oneOf(["true", "false"], ["0", "1"])],
  ["optimize", oneOf(["speed", "size"])],
  ["strict", flag],
  // An option of protoc-gen-es. This plugin's output always has only erasable syntax.
  ["erasable_syntax", flag],
  // protoplugin reads the rest, but its errors do not say what is valid.
  ["js_import_style", oneOf(["module", "legacy_commonjs"])],
  ["import_extension", oneOf(["none", "js", "ts"], ["", ".js", ".ts"])],
  ["ts_nocheck", flag],
  ["elide_plugin_version", flag],
  ["keep_empty_files", flag],
  ["bootstrap_wkt", flag],
  ["rewrite_imports", mapping],
  ["map_imports", mapping],
]);

export function describeOptions(): string[] {
  return Array.from(optionTable, ([name, { description }]) => `${name.padEnd(22)}${description}`);
}
