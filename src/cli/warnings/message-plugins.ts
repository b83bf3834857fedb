import { readFileSync } from "node:fs";
import { type Naming, oneofStyles, type Traits } from "../../emit/messages/convention.js";
import { PluginParameter } from "../../plugin/options/parameter.js";
import type { Entry } from "../toolchain/plan.js";

/** A plugin that generates messages. */
export interface MessagePlugin extends Traits {
  /** The plugin's name, with those of its options that change field names. */
  title: string;
  /** Whether it writes `a.ts` for `a.proto`. */
  namesFilesLikeProtos?: boolean;
}

function plugin(
  title: string,
  library: Traits["library"],
  naming: Naming = "camel",
): MessagePlugin {
  return { title, library, naming };
}

/** Each pattern matches the name of the executable after `protoc-gen-`, the npm package, or the remote plugin. */
const recognizers: [RegExp, (options: PluginParameter) => MessagePlugin][] = [
  [/^(es|bufbuild\/es)$/, () => plugin("protoc-gen-es", "protobuf-es")],
  [/^(ts[_-]proto|community\/stephenh-ts-proto)$/, tsProto],
  [/^(@protobuf-ts\/plugin|community\/timostamm-protobuf-ts)$/, protobufTs],
  [/^(js|protocolbuffers\/js)$/, () => plugin("protoc-gen-js", "google-protobuf")],
  [/^pbjs$/, pbjs],
];

/** These plugins generate JavaScript, but leave the messages to another plugin. */
const stubsOnly = /(^|\/)(connect-(es|web|query)|grpc-web|routing)$|^(connectrpc|grpc)\//;
const mayBeJavaScript = /(^|[-_/])(es|js|ts|web|node|typescript|javascript|protobufjs)([-_/]|$)/;

/** `unknown` is a plugin that may generate messages, such as the three called `protoc-gen-ts`. */
export function recognize({ command, parameter }: Entry): MessagePlugin | "unknown" | "other" {
  const name = command.map(nameIn).findLast((found) => found !== undefined);
  if (name === undefined) return "unknown";
  const describe = recognizers.find(([pattern]) => pattern.test(name))?.[1];
  if (describe) return describe(new PluginParameter(parameter));
  return mayBeJavaScript.test(name) && !stubsOnly.test(name) ? "unknown" : "other";
}

/** The ways in which a word of a command names a plugin. */
const namePatterns = [
  /(?:^|\/)(@protobuf-ts\/plugin)(?:[/@]|$)/, // node_modules/@protobuf-ts/plugin/bin/protoc-gen-ts
  /(?:^|\/)protoc-gen-([\w-]+)(?:@[^/]*|\.\w+)?$/, // bin/protoc-gen-es.cmd
  /^(ts-proto)(?:@[^/]*)?$/, // ts-proto@2, after npx
  /^(?:buf\.build|[\w-]+\.buf\.dev)\/([\w-]+\/[\w-]+)(?::.*)?$/, // buf.build/bufbuild/es:v2
];

function nameIn(word: string): string | undefined {
  const path = word.replaceAll("\\", "/");
  return namePatterns.find((pattern) => pattern.test(path))?.exec(path)?.[1];
}

function tsProto(options: PluginParameter): MessagePlugin {
  const file = options.last("optionsFile");
  const inFile = file === undefined ? {} : JSON.parse(readFileSync(file, "utf8"));
  const read = (name: string): string => String(options.all(name).join() || (inFile[name] ?? ""));
  const namesFilesLikeProtos = read("fileSuffix") === "";
  const oneof = oneofStyles.find((style) => style === read("oneof")) ?? "properties";
  const snakeToCamel = read("snakeToCamel") || "true";
  const keepCase = !snakeToCamel.includes("true") && !snakeToCamel.includes("keys");
  const naming = read("useJsonName") === "true" ? "json" : keepCase ? "proto" : "camel";
  const given = ["oneof", "snakeToCamel", "useJsonName"]
    .filter(read)
    .map((name) => `${name}=${read(name)}`);
  const title = given.length > 0 ? `ts-proto with ${given.join(" and ")}` : "ts-proto";
  return { ...plugin(title, "ts-proto", naming), oneof, namesFilesLikeProtos };
}

function protobufTs(options: PluginParameter): MessagePlugin {
  const found =
    options.last("use_proto_field_name") === undefined
      ? plugin("protobuf-ts", "protobuf-ts")
      : plugin("protobuf-ts with use_proto_field_name", "protobuf-ts", "proto");
  const renames = options.entries.some(({ name }) => /^(add_pb_suffix|output_java)/.test(name));
  return { ...found, namesFilesLikeProtos: !renames };
}

function pbjs(options: PluginParameter): MessagePlugin {
  return (options.last("keep-case") ?? "false") === "false"
    ? plugin("protoc-gen-pbjs, which names fields by json_name,", "protobufjs", "json")
    : plugin("protoc-gen-pbjs with keep-case", "protobufjs", "proto");
}
