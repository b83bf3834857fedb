import { isDeepStrictEqual } from "node:util";
import type { InterceptorName } from "../../emit/interceptor.js";
import { type MessageOptions, parseOptions } from "../../plugin/options/options.js";
import { PluginParameter } from "../../plugin/options/parameter.js";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import type { Plan } from "../toolchain/plan.js";
import { type MessagePlugin, recognize } from "./message-plugins.js";

/** Warns if there are message plugins beside an entry, and it can read the messages of none. */
export function libraryWarning(parameter: string, plan: Plan): Diagnostic | undefined {
  const { messages, interceptor } = parseOptions(parameter);
  const readsBytes = messages.name === "binary";
  // Bytes suit any library. But nice-grpc shows a middleware no serializer, so there they must
  // come from the request itself.
  if (readsBytes && interceptor !== "nice-grpc") return undefined;

  const plugins = possibleMessagePlugins(plan, messages, interceptor);
  const fits = ({ library, needs }: MessagePlugin): boolean =>
    readsBytes ? library === "binary" : isDeepStrictEqual(needs, messages);
  if (plugins.some(fits)) return undefined;
  const likely = plugins.find(({ library }) => library === messages.name) ?? plugins[0];
  if (likely === undefined) return undefined;

  const options = plan.optionsPrefix + correctedParameter(parameter, likely.needs, interceptor);
  const fix = adviceFor(likely, interceptor, options);
  if (readsBytes) {
    const cause = `${likely.title} makes messages that cannot encode themselves, so with messages=binary the nice-grpc interceptor fails each routed call that has one`;
    // The requests of this client may come from elsewhere.
    return { severity: "note", problem: new Problem(cause, fix) };
  }
  const cause = `${likely.title} makes the messages, but protoc-gen-routing reads them as ${spell(messages)}, so it can miss fields`;
  return { severity: "warning", problem: new Problem(cause, fix) };
}

/** The plugins that may make this entry's requests. There are none if we cannot be sure. */
function possibleMessagePlugins(
  { neighbours }: Plan,
  messages: MessageOptions,
  interceptor: InterceptorName | undefined,
): MessagePlugin[] {
  const recognized = neighbours.map(recognize);
  if (recognized.includes("unknown")) return [];
  const plugins = recognized.filter((plugin) => typeof plugin === "object");
  // protobufjs needs no plugin, and some interceptors take one library alone. So a plugin for another
  // library must be there for something else.
  if (messages.name === "protobufjs" || takesOnlyItsOwnMessages(interceptor)) {
    return plugins.filter(({ library }) => library === messages.name);
  }
  return plugins;
}

function takesOnlyItsOwnMessages(interceptor: InterceptorName | undefined): boolean {
  return interceptor === "connect" || interceptor === "protobuf-ts";
}

/** The user's options, with `needed` in place of those about messages. */
function correctedParameter(
  parameter: string,
  needed: MessageOptions,
  interceptor: InterceptorName | undefined,
): string {
  const dropped = ["messages", "oneof", "keep_case"];
  if (takesOnlyItsOwnMessages(interceptor)) dropped.push("interceptor");
  const { entries } = new PluginParameter(parameter);
  const kept = entries.filter(({ name }) => !dropped.includes(name)).map(({ text }) => text);
  return [...kept, spell(needed)].join(",");
}

function adviceFor(
  { library, needs }: MessagePlugin,
  interceptor: InterceptorName | undefined,
  options: string,
): string {
  const needsEncoder = needs.name === "binary" && library !== "binary";
  if (!needsEncoder || interceptor === "grpc-js") return `Give this plugin  ${options}`;
  const unsupported = `The ${interceptor} interceptor does not support these messages.`;
  if (interceptor === "nice-grpc") {
    return `${unsupported} Generate them with field names that it knows, or do without it and call the header functions on encoded requests.`;
  }
  const byHand = `Call the header functions on encoded requests, and give this plugin  ${options}`;
  return interceptor ? `${unsupported} ${byHand}` : byHand;
}

function spell({ name, oneof, keepCase }: MessageOptions): string {
  const options = [`messages=${name}`];
  if (oneof !== "properties") options.push(`oneof=${oneof}`);
  if (keepCase) options.push("keep_case=true");
  return options.join(",");
}
