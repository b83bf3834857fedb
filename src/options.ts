import type { Target } from "@bufbuild/protoplugin";
import type { EmitOptions } from "./emit/module.js";
import { protobufEs } from "./messages/protobuf-es.js";
import { quote } from "./text.js";

export interface Options extends EmitOptions {
  targets: Target[];
  strict: boolean;
}

interface Values {
  accepts(value: string): boolean;
  description: string;
}

function oneOf(values: string[], synonyms: string[] = []): Values {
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

const known = new Map<string, Values>([
  [
    "target",
    {
      accepts: (value) => value.split("+").every(oneOf(["ts", "js", "dts"]).accepts),
      description: "ts, js, dts, or several joined by +",
    },
  ],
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

/** Reads the plugin's parameter. Throws one error that lists every problem in it. */
export function parseOptions(parameter: string): Options {
  const given = new Map<string, string>();
  const problems: string[] = [];
  for (const option of parameter === "" ? [] : parameter.split(",")) {
    const [name = "", ...rest] = option.split("=");
    const value = rest.join("=");
    const values = known.get(name);
    if (values === undefined) {
      problems.push(
        `unknown option ${quote(name)}; valid options: ${[...known.keys()].join(", ")}`,
      );
    } else if (values.accepts(value)) {
      given.set(name, value);
    } else {
      problems.push(
        `invalid option ${quote(option)}; valid values of ${name}: ${values.description}`,
      );
    }
  }
  const isOn = (name: string): boolean => ["true", "1"].includes(given.get(name) ?? "");
  if (problems.length > 0) throw new Error(problems.join("\n"));
  return {
    targets: (given.get("target") ?? "ts").split("+") as Target[],
    strict: isOn("strict"),
    library: protobufEs,
  };
}
