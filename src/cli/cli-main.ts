import { describeOptions } from "../plugin/options/table.js";
import { messageOf, printStackIfAsked } from "../support/errors.js";
import { quote } from "../support/escape.js";
import { pluginName, pluginVersion } from "../support/identity.js";
import { check } from "./check/check.js";
import { print } from "./print.js";
import { FlagError } from "./toolchain/arguments.js";

const help = `${pluginName} generates the x-goog-request-params header for gRPC clients.

As a plugin, it is started by a compiler:
  buf generate                    with "local: ${pluginName}" in buf.gen.yaml
  protoc --plugin=node_modules/.bin/${pluginName} --routing_out=DIR FILE...

init sets up this folder to call one Google API through Connect:
  ${pluginName} init API     such as pubsub, speech/v2 or google/cloud/kms/v1

  It writes buf.yaml, buf.gen.yaml, a client file and gen/, and overwrites nothing.
  It exits with 0, or with 2 if it wrote nothing.

check tells whether generated code is current, and warns if your set-up loses headers:
  ${pluginName} check [--template FILE] [arguments of buf generate]
  ${pluginName} check -- protoc [arguments of protoc]

  It exits with 0 if the code is current, 1 if it is not, and 2 if it could not check.
  These flags go after "check":
    --all                compare the files of the other plugins too
    --formatter COMMAND  accept files as COMMAND formats them: "prettier --stdin-filepath"
    --strict             exit with 1 for a warning too

explain shows the rule of every RPC or of one, or why a request gets its header:
  ${pluginName} explain [RPC [REQUEST]] [--json] [--template FILE]
  ${pluginName} explain [RPC [REQUEST]] [--json] -- protoc [arguments of protoc]

  REQUEST is proto JSON, @FILE, or - for standard input.
  It exits with 0, or with 2 if it could not explain.

Neither check nor explain changes a file.

Plugin options, each with its default value first, if it has one:
${describeOptions()
  .map((line) => `  ${line}`)
  .join("\n")}

Flags:
  -h, --help       print this text
  -v, --version    print the version

Set PROTOC_GEN_ROUTING_DEBUG=1 to see the stack of an error.`;

async function main(args: string[]): Promise<number> {
  const [command, ...rest] = args;
  const own = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (command === undefined || own.includes("--help") || own.includes("-h")) {
    await print([help]);
    return 0;
  }
  if (own.includes("--version") || command === "-v") {
    await print([`${pluginName} v${pluginVersion}`]);
    return 0;
  }
  // The commands have the compiler start scripts, which Deno would run without its permissions.
  if ("Deno" in globalThis) {
    console.error(`${pluginName}: the commands need Node.js, and this is Deno`);
    return 2;
  }
  const warn = (line: string): void => console.error(line);
  // These two are loaded on demand, so that `check` starts sooner.
  if (command === "explain") {
    const { explain } = await import("./explain/explain.js");
    await print(await explain(rest, warn));
    return 0;
  }
  // The status of the other two tells what they did or found, even if their report is lost.
  const report = (lines: string[]): Promise<void> =>
    print(lines).catch((error) => warn(`${pluginName}: ${messageOf(error)}`));
  if (command === "init") {
    const { init } = await import("./init/init.js");
    await report(await init(rest, warn));
    return 0;
  }
  if (command !== "check") {
    const valid = "init, check, explain, --help, --version";
    throw new Error(`unknown argument ${quote(command)}; valid: ${valid}`);
  }
  const { passes, lines } = await check(rest);
  await report(lines);
  return passes ? 0 : 1;
}

// A reader that stops early, such as `head`, must not change the verdict.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

main(process.argv.slice(2)).then(
  (status) => {
    process.exitCode = status;
  },
  (error) => {
    const command = process.argv[2];
    const ownFlags = command === "check" ? "--all, --formatter and --strict" : "--json";
    const hint = error instanceof FlagError ? `; ${command} itself takes ${ownFlags}` : "";
    console.error(`${pluginName}: ${messageOf(error)}${hint}`);
    printStackIfAsked(error);
    process.exitCode = 2;
  },
);
