import type { Target } from "@bufbuild/protoplugin";
import { type InterceptorName, interceptorFactories } from "../../emit/interceptor.js";
import {
  type LibraryName,
  type MessageOptions,
  type OneofStyle,
  oneofStyles,
} from "../../emit/messages/convention.js";
import { requestsFor } from "../../emit/messages/conventions.js";
import type { EmitOptions } from "../../emit/module.js";
import type { Optimize } from "../../emit/pair.js";
import type { RuleOptions } from "../../rules/read-rules.js";
import { quote } from "../../support/escape.js";
import { PluginParameter } from "./parameter.js";
import { optionTable, trueValues } from "./table.js";

export interface Options extends EmitOptions, RuleOptions {
  targets: Target[];
  strict: boolean;
  rulesFiles: string[];
  /** The options that chose the `conventions`. */
  messages: MessageOptions;
}

/** The clients that take the messages of one library alone. */
export const onlyLibraryOf: Record<string, LibraryName> = {
  connect: "protobuf-es",
  "protobuf-ts": "protobuf-ts",
};

/** Reads the plugin's parameter. Throws one error that lists all that is wrong with it. */
export function parseOptions(parameter: string): Options {
  const given = new PluginParameter(parameter);
  refuse(findInvalid(given));
  const setting = (name: string): string =>
    given.last(name) ?? optionTable.get(name)?.default ?? "";
  const isOn = (name: string): boolean => trueValues.includes(setting(name));
  const interceptor = setting("interceptor") as InterceptorName | "none";
  const library = (given.last("messages") as LibraryName | undefined) ?? onlyLibraryOf[interceptor];
  refuse(findConflicts(given, library));
  if (isOn("google")) refuse(findLacksOfGoogle(isOn("index"), interceptor));
  const messages = {
    library,
    keepCase: given.last("keep_case") === undefined ? undefined : isOn("keep_case"),
    oneof: given.last("oneof") as OneofStyle | undefined,
  };
  return {
    targets: setting("target").split("+") as Target[],
    strict: isOn("strict"),
    messages,
    ...requestsFor(messages),
    interceptor: interceptor === "none" ? undefined : interceptor,
    optimize: setting("optimize") as Optimize,
    index: isOn("index"),
    google: isOn("google"),
    rulesFiles: given.all("rules"),
    builtinRules: isOn("builtin_rules"),
  };
}

function findLacksOfGoogle(hasIndex: boolean, interceptor: string): string[] {
  const lacks: string[] = [];
  if (!hasIndex) lacks.push('option "google=true" needs the index; add index=true');
  if (interceptor === "none") {
    const values = Object.keys(interceptorFactories).join(", ");
    lacks.push(`option "google=true" needs a client library; set interceptor to one of ${values}`);
  }
  return lacks;
}

function findInvalid(given: PluginParameter): string[] {
  return given.entries.flatMap(({ text, name, value }) => {
    const values = optionTable.get(name);
    if (values === undefined) {
      return `unknown option ${quote(name)}; valid options: ${[...optionTable.keys()].join(", ")}`;
    }
    if (values.accepts(value)) return [];
    return `invalid option ${quote(text)}; valid values of ${name}: ${values.description}`;
  });
}

function refuse(errors: string[]): void {
  if (errors.length > 0) throw new Error(errors.join("\n"));
}

/** Options that fit only some message libraries. With another, the header would go missing. */
const restrictions: { name: string; values: readonly string[]; messages: LibraryName[] }[] = [
  { name: "oneof", values: oneofStyles, messages: ["ts-proto"] },
  { name: "keep_case", values: trueValues, messages: ["ts-proto", "protobufjs", "protobuf-ts"] },
  ...Object.entries(onlyLibraryOf).map(([interceptor, library]) => ({
    name: "interceptor",
    values: [interceptor],
    messages: [library],
  })),
];

function findConflicts(given: PluginParameter, library: LibraryName | undefined): string[] {
  if (library === undefined) return [];
  return restrictions
    .filter(({ name, values }) => values.includes(given.last(name) ?? ""))
    .filter(({ messages }) => !messages.includes(library))
    .map(({ name, messages }) => {
      const option = `${name}=${given.last(name)}`;
      return given.last("messages") === undefined
        ? `option "${option}" does not go with interceptor=${given.last("interceptor")}; delete ${option}`
        : `option "${option}" does not go with messages=${library}; it needs messages=${messages.join(" or messages=")}`;
    });
}
