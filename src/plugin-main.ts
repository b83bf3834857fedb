import { toBinary } from "@bufbuild/protobuf";
import { CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import { messageOf, printStackIfAsked } from "./errors.js";
import { pluginName } from "./identity.js";
import { runPlugin } from "./plugin.js";
import { type Request, readRequest } from "./request/read-request.js";
import { oneLine } from "./text.js";

function fail(message: string): void {
  process.stderr.write(`${pluginName}: ${oneLine(message)}\n`);
  process.exitCode = 1;
}

async function main(): Promise<void> {
  let request: Request;
  try {
    request = await readRequest(process.stdin);
  } catch (error) {
    printStackIfAsked(error);
    return fail(`standard input is not a CodeGeneratorRequest: ${messageOf(error)}`);
  }
  const response = runPlugin(request, (warning) => process.stderr.write(`${warning}\n`));
  process.stdout.on("error", (error) => fail(`cannot write the response: ${error.message}`));
  process.stdout.write(toBinary(CodeGeneratorResponseSchema, response));
}

// A closed standard error is no reason to lose the response.
process.stderr.on("error", () => {});
void main();
