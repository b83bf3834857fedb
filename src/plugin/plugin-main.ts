import { create, toBinary } from "@bufbuild/protobuf";
import { type CodeGeneratorResponse, CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import { messageOf, printStackIfAsked } from "../support/errors.js";
import { oneLine } from "../support/escape.js";
import { pluginName } from "../support/identity.js";
import { readCodegenRequest } from "./codegen-request/read.js";
import { runPlugin } from "./plugin.js";
import { readStandardInput, writeStandardOutput } from "./standard-streams.js";

function fail(what: string, error: unknown): undefined {
  printStackIfAsked(error);
  console.error("%s", `${pluginName}: ${oneLine(`${what}: ${messageOf(error)}`)}`);
  process.exitCode = 1;
}

/**
 * A large input makes many functions hot, each for a short time. V8 then spends more on inlining
 * them than it gains, which is a tenth to a fifth of the run. A small input never gets that far.
 */
async function* tunedToSize(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const large = 2 ** 20;
  let size = 0;
  for await (const chunk of chunks) {
    if (size <= large && size + chunk.length > large) {
      // Bun and Deno have this module too, but need not support the flag.
      await import("node:v8")
        .then((v8) => v8.setFlagsFromString("--no-turbo-inlining"))
        .catch(() => {});
    }
    size += chunk.length;
    yield chunk;
  }
}

/** Encoded messages merge when they are joined, so the whole response is never in memory twice. */
function* encodeInPieces(response: CodeGeneratorResponse): Generator<Uint8Array> {
  const schema = CodeGeneratorResponseSchema;
  const files = response.file.splice(0);
  yield toBinary(schema, response);
  while (files.length > 0) yield toBinary(schema, create(schema, { file: files.splice(0, 16) }));
}

async function main(): Promise<void> {
  const codegenRequest = await readCodegenRequest(tunedToSize(readStandardInput())).catch((error) =>
    fail("standard input is not a CodeGeneratorRequest", error),
  );
  if (codegenRequest === undefined) return;
  // The console ignores a closed standard error, so that the response is not lost.
  const response = await runPlugin(codegenRequest, (warning) => console.error("%s", warning));
  await writeStandardOutput(encodeInPieces(response)).catch((error) =>
    fail("cannot write the response", error),
  );
}

void main();
