import { isDeepStrictEqual } from "node:util";
import { type MessageOptions, parseOptions } from "../../plugin/options/options.js";
import { PluginParameter } from "../../plugin/options/parameter.js";
import type { Diagnostic } from "../../support/diagnostic.js";
import { Problem } from "../../support/problem.js";
import type { Plan } from "../toolchain/plan.js";
import { recognize } from "./message-plugins.js";

/** Warns if there are message plugins beside an entry, and it can read the messages of none. */
export function libraryWarning(parameter: string, plan: Plan): Diagnostic | undefined {
  const { messages, interceptor } = parseOptions(parameter);
  const recognized = plan.neighbours.map(recognize);
  if (messages.name === "binary" || recognized.includes("unknown")) return undefined;
  // protobufjs needs no plugin, and these two clients take only their own library's messages. So
  // a plugin of another library is there for something else.
  const isTied = interceptor === "connect" || interceptor === "protobuf-ts";
  const isCertain = isTied || messages.name === "protobufjs";
  const plugins = recognized
    .filter((plugin) => typeof plugin === "object")
    .filter(({ library }) => !isCertain || library === messages.name);
  if (plugins.some(({ needs }) => isDeepStrictEqual(needs, messages))) return undefined;
  const likely = plugins.find(({ library }) => library === messages.name) ?? plugins[0];
  if (likely === undefined) return undefined;

  const replaced = ["messages", "oneof", "keep_case", ...(isTied ? ["interceptor"] : [])];
  const kept = new PluginParameter(parameter).entries.filter(
    ({ name }) => !replaced.includes(name),
  );
  const options = [...kept.map(({ text }) => text), spell(likely.needs)].join(",");
  const how = isTied ? "Drop that option, or call the functions yourself with" : "Give this plugin";
  const problem = new Problem(
    `${likely.title} makes the messages, but protoc-gen-routing reads them as ${spell(messages)}, so it can miss fields`,
    `${how}  ${plan.spellOptions(options)}`,
  );
  return { severity: "warning", problem };
}

function spell({ name, oneof, keepCase }: MessageOptions): string {
  const others = `${oneof === "properties" ? "" : `,oneof=${oneof}`}${keepCase ? ",keep_case=true" : ""}`;
  return `messages=${name}${others}`;
}
