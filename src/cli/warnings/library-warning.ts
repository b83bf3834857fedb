import { isDeepStrictEqual } from "node:util";
import type { InterceptorName } from "../../emit/interceptor.js";
import { type MessageOptions, parseOptions } from "../../plugin/options/options.js";
import { PluginParameter } from "../../plugin/options/parameter.js";
import type { Diagnostic } from "../../support/diagnostic.js";
import { Problem } from "../../support/problem.js";
import type { Plan } from "../toolchain/plan.js";
import { type MessagePlugin, recognize } from "./message-plugins.js";

/** Warns if there are message plugins beside an entry, and it can read the messages of none. */
export function libraryWarning(parameter: string, plan: Plan): Diagnostic | undefined {
  const { messages, interceptor } = parseOptions(parameter);
  const recognized = plan.neighbours.map(recognize);
  // nice-grpc shows a middleware no serializer, so there bytes must come from the request itself.
  const isNice = interceptor === "nice-grpc";
  const isBinary = messages.name === "binary";
  if ((isBinary && !isNice) || recognized.includes("unknown")) return undefined;
  // protobufjs needs no plugin, and these two clients take only their own library's messages. So
  // a plugin of another library is there for something else.
  const isTied = interceptor === "connect" || interceptor === "protobuf-ts";
  const isCertain = isTied || messages.name === "protobufjs";
  const plugins = recognized
    .filter((plugin) => typeof plugin === "object")
    .filter(({ library }) => !isCertain || library === messages.name);
  const fits = ({ library, needs }: MessagePlugin): boolean =>
    isBinary ? library === "binary" : isDeepStrictEqual(needs, messages);
  const likely = plugins.find(({ library }) => library === messages.name) ?? plugins[0];
  if (likely === undefined || plugins.some(fits)) return undefined;

  const replaced = ["messages", "oneof", "keep_case", ...(isTied ? ["interceptor"] : [])];
  const kept = new PluginParameter(parameter).entries.filter(
    ({ name }) => !replaced.includes(name),
  );
  const options = plan.spellOptions([...kept.map(({ text }) => text), spell(likely.needs)].join());
  const fix = adviceFor(likely, interceptor, options);
  if (isBinary) {
    const cause = `${likely.title} makes messages that cannot encode themselves, so with messages=binary the nice-grpc interceptor fails each routed call that has one`;
    // The requests of this client may come from elsewhere.
    return { severity: "note", problem: new Problem(cause, fix) };
  }
  const cause = `${likely.title} makes the messages, but protoc-gen-routing reads them as ${spell(messages)}, so it can miss fields`;
  return { severity: "warning", problem: new Problem(cause, fix) };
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
  const others = `${oneof === "properties" ? "" : `,oneof=${oneof}`}${keepCase ? ",keep_case=true" : ""}`;
  return `messages=${name}${others}`;
}
