import { interceptorFactories } from "../../emit/interceptor.js";
import { libraries } from "../../emit/messages/libraries.js";
import { oneofStyles } from "../../emit/messages/ts-proto.js";

interface Values {
  accepts(value: string): boolean;
  description: string;
}

export const trueValues: string[] = ["true", "1"];

function oneOf(values: readonly string[], synonyms: string[] = []): Values {
  return {
    accepts: (value) => values.includes(value) || synonyms.includes(value),
    description: values.join(", "),
  };
}

const flag = oneOf(["false", "true"], ["0", "1"]);
const mapping = {
  accepts: (value: string) => /^[^:]+:./.test(value),
  description: "PATTERN:TARGET",
};

/** Every option of the plugin, with its default value first. */
export const optionTable: Map<string, Values> = new Map([
  [
    "target",
    {
      accepts: (value) => value.split("+").every(oneOf(["ts", "js", "dts"]).accepts),
      description: "ts, js, dts, or several joined by +",
    },
  ],
  ["messages", oneOf(Object.keys(libraries))],
  ["oneof", oneOf(oneofStyles)],
  ["keep_case", flag],
  ["interceptor", oneOf(["none", ...Object.keys(interceptorFactories)])],
  ["index", flag],
  ["rules", { accepts: (value) => value !== "", description: "FILE, as often as needed" }],
  ["builtin_rules", oneOf(["true", "false"], ["0", "1"])],
  ["optimize", oneOf(["speed", "size"])],
  ["strict", flag],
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
