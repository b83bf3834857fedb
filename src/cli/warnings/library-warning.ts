import { optionsAgainst } from "../../emit/messages/convention.js";
import { onlyLibraryOf, parseOptions } from "../../plugin/options/options.js";
import { PluginParameter } from "../../plugin/options/parameter.js";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import type { Plan } from "../toolchain/plan.js";
import { type MessagePlugin, recognize } from "./message-plugins.js";

/** Warns if there are message plugins beside an entry, and its options rule out all of them. */
export function libraryWarning(parameter: string, plan: Plan): Diagnostic | undefined {
  const { messages, interceptor = "none" } = parseOptions(parameter);
  const readsBytes = messages.library === "binary";
  // Bytes suit any library. But nice-grpc shows a middleware no serializer, so there they must
  // come from the request itself.
  if (readsBytes && interceptor !== "nice-grpc") return undefined;
  const against = (plugin: MessagePlugin): string[] => {
    if (!readsBytes) return optionsAgainst(plugin, messages);
    return plugin.library === "google-protobuf" ? [] : ["messages"];
  };

  const recognized = plan.neighbours.map(recognize);
  if (recognized.includes("unknown")) return undefined;
  // protobufjs needs no plugin, and some interceptors take one library alone. So a plugin for
  // another library must be there for something else.
  const needsNoOther = messages.library === "protobufjs" || interceptor in onlyLibraryOf;
  const plugins = recognized
    .filter((plugin) => typeof plugin === "object")
    .filter(({ library }) => !needsNoOther || library === messages.library);
  if (plugins.some((plugin) => against(plugin).length === 0)) return undefined;
  const likely = plugins.find(({ library }) => library === messages.library) ?? plugins[0];
  if (likely === undefined) return undefined;

  const names = against(likely);
  // The other two were set for the wrong library too.
  if (names.includes("messages")) names.push("keep_case", "oneof");
  const { entries } = new PluginParameter(parameter);
  const wrong = entries.filter(({ name }) => names.includes(name)).map(({ text }) => text);
  const fix = `Delete ${wrong.join(" and ")} from the options of this plugin.`;
  if (readsBytes) {
    const cause = `${likely.title} makes messages that cannot encode themselves, so with messages=binary the nice-grpc interceptor fails each routed call that has one`;
    // The requests of this client may come from elsewhere.
    return { severity: "note", problem: new Problem(cause, fix) };
  }
  const cause = `${likely.title} makes the messages, but the options of protoc-gen-routing rule those out, so it can miss fields`;
  return { severity: "warning", problem: new Problem(cause, fix) };
}
