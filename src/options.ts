import type { Target } from "@bufbuild/protoplugin";
import { type InterceptorName, interceptorFactories } from "./emit/interceptor.js";
import type { EmitOptions } from "./emit/module.js";
import type { MessageLibrary } from "./messages/library.js";
import { protobufEs } from "./messages/protobuf-es.js";
import { protobufTs } from "./messages/protobuf-ts.js";
import { protobufjs } from "./messages/protobufjs.js";
import { type OneofStyle, oneofStyles, tsProto } from "./messages/ts-proto.js";
import { quote } from "./text.js";

export interface Options extends EmitOptions {
  targets: Target[];
  strict: boolean;
}

const libraries = {
  "protobuf-es": () => protobufEs,
  "ts-proto": tsProto,
  "protobuf-ts": () => protobufTs,
  protobufjs,
} satisfies Record<string, (keepCase: boolean, oneof: OneofStyle) => MessageLibrary>;

type LibraryName = keyof typeof libraries;

const trueValues = ["true", "1"];

/** Options that fit only some message libraries. With another, the header would go missing. */
const restrictions: { name: string; values: readonly string[]; messages: LibraryName[] }[] = [
  { name: "oneof", values: oneofStyles, messages: ["ts-proto"] },
  { name: "keep_case", values: trueValues, messages: ["ts-proto", "protobufjs"] },
  { name: "interceptor", values: ["connect"], messages: ["protobuf-es"] },
  { name: "interceptor", values: ["protobuf-ts"], messages: ["protobuf-ts"] },
];

interface Values {
  accepts(value: string): boolean;
  description: string;
}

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

const known = new Map<string, Values>([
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
  return Array.from(known, ([name, { description }]) => `${name.padEnd(22)}${description}`);
}

/** Reads the plugin's parameter. Throws one error that lists every problem in it. */
export function parseOptions(parameter: string): Options {
  const given = readKnown(parameter);
  const isOn = (name: string): boolean => trueValues.includes(given.get(name) ?? "");
  const interceptor = (given.get("interceptor") ?? "none") as InterceptorName | "none";
  const implied = interceptor === "protobuf-ts" ? "protobuf-ts" : "protobuf-es";
  const messages = (given.get("messages") ?? implied) as LibraryName;

  const conflicts = restrictions
    .filter(({ name, values }) => values.includes(given.get(name) ?? ""))
    .filter((restriction) => !restriction.messages.includes(messages))
    .map(
      ({ name, messages: valid }) =>
        `option "${name}=${given.get(name)}" does not go with messages=${messages}; it needs messages=${valid.join(" or messages=")}`,
    );
  if (conflicts.length > 0) throw new Error(conflicts.join("\n"));
  return {
    targets: (given.get("target") ?? "ts").split("+") as Target[],
    strict: isOn("strict"),
    library: libraries[messages](
      isOn("keep_case"),
      (given.get("oneof") ?? "properties") as OneofStyle,
    ),
    interceptor: interceptor === "none" ? undefined : interceptor,
  };
}

function readKnown(parameter: string): Map<string, string> {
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
  if (problems.length > 0) throw new Error(problems.join("\n"));
  return given;
}
