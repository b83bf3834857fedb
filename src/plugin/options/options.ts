import type { Target } from "@bufbuild/protoplugin";
import { type InterceptorName, interceptorFactories } from "../../emit/interceptor.js";
import {
  type LibraryName,
  libraries,
  type OneofStyle,
  oneofStyles,
} from "../../emit/messages/libraries.js";
import type { EmitOptions } from "../../emit/module.js";
import type { Optimize } from "../../emit/pair.js";
import type { RuleOptions } from "../../rules/read-rules.js";
import { quote } from "../../support/escape.js";
import { PluginParameter } from "./parameter.js";
import { optionTable, trueValues } from "./table.js";

export interface MessageOptions {
  name: LibraryName;
  oneof: OneofStyle;
  keepCase: boolean;
}

export interface Options extends EmitOptions, RuleOptions {
  targets: Target[];
  strict: boolean;
  rulesFiles: string[];
  /** The options that `library` is made from. */
  messages: MessageOptions;
  /** What to tell the user about a default that may not be what they meant. */
  note: string | undefined;
}

/** Reads the plugin's parameter. Throws one error that lists all that is wrong with it. */
export function parseOptions(parameter: string): Options {
  const given = new PluginParameter(parameter);
  refuse(findInvalid(given));
  const setting = (name: string): string =>
    given.last(name) ?? optionTable.get(name)?.default ?? "";
  const isOn = (name: string): boolean => trueValues.includes(setting(name));
  const interceptor = setting("interceptor") as InterceptorName | "none";
  const isImplied = interceptor === "protobuf-ts" && given.last("messages") === undefined;
  const messages = isImplied ? interceptor : (setting("messages") as LibraryName);
  refuse(findConflicts(given, messages));
  if (isOn("google")) refuse(findLacksOfGoogle(isOn("index"), interceptor));
  const oneof = setting("oneof") as OneofStyle;
  const keepCase = isOn("keep_case");
  return {
    targets: setting("target").split("+") as Target[],
    strict: isOn("strict"),
    note: given.last("messages") === undefined ? noteOnDefault(interceptor) : undefined,
    messages: { name: messages, oneof, keepCase },
    library: libraries[messages](keepCase, oneof),
    interceptor: interceptor === "none" ? undefined : interceptor,
    optimize: setting("optimize") as Optimize,
    index: isOn("index"),
    google: isOn("google"),
    rulesFiles: given.all("rules"),
    builtinRules: isOn("builtin_rules"),
  };
}

/** These two clients take the messages of any library, and few of their users have the default. */
function noteOnDefault(interceptor: string): string | undefined {
  if (interceptor !== "grpc-js" && interceptor !== "nice-grpc") return undefined;
  const values = Object.keys(libraries).join(", ");
  return `note: interceptor=${interceptor} without messages= reads requests as protobuf-es makes them; set messages to one of ${values}`;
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
  { name: "keep_case", values: trueValues, messages: ["ts-proto", "protobufjs"] },
  { name: "interceptor", values: ["connect"], messages: ["protobuf-es"] },
  { name: "interceptor", values: ["protobuf-ts"], messages: ["protobuf-ts"] },
];

function findConflicts(given: PluginParameter, messages: LibraryName): string[] {
  return restrictions
    .filter(({ name, values }) => values.includes(given.last(name) ?? ""))
    .filter((restriction) => !restriction.messages.includes(messages))
    .map(
      ({ name, messages: valid }) =>
        `option "${name}=${given.last(name)}" does not go with messages=${messages}; it needs messages=${valid.join(" or messages=")}`,
    );
}
