import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { isConnect1 } from "../support/client-libraries.js";
import { generateExample, loadInterceptor } from "../support/example-services.js";
import { serve } from "../support/grpc-server.js";
import { stacks } from "./stacks.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

const count = 50;
const book = (length) => ({ name: "shelves/a", text: Buffer.alloc(length, "x").toString() });

function mebibytesInUse() {
  collectGarbage();
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

let server;
beforeAll(async () => {
  // A large message gets a small answer, and a small one a large answer.
  server = await serve(() => (call) => {
    call.on("data", ({ text }) => call.write(book(text.length > 1 ? 1 : 2 ** 20)));
    call.on("end", () => call.end());
  });
});
afterAll(() => server.stop());

describe.each(stacks)("$name", (stack) => {
  let dir;
  beforeAll(() => {
    dir = generateExample(stack.name, ["Shop"]);
  });

  // Connect 1 keeps the responses itself.
  const keepsResponses = isConnect1 && stack.name === "connect";

  test.each([["requests", 2 ** 20], ...(keepsResponses ? [] : [["responses", 1]])])(
    "keeps none of a long stream's %s of 1 MiB",
    async (_, length) => {
      const connection = stack.open(dir, server.address);
      const shop = connection.client("Shop", [loadInterceptor(dir, "Shop")]);
      let answered = () => {};
      let growth;
      async function* requests() {
        const before = mebibytesInUse();
        for (let sent = 0; sent < count; sent++) {
          const answer = new Promise((resolve) => {
            answered = resolve;
          });
          yield book(length);
          await answer;
        }
        // While the call is still open, and holds whatever it has kept.
        growth = mebibytesInUse() - before;
      }
      await shop("SyncBooks", requests(), { read: () => answered() });
      connection.close();
      expect(growth).toBeLessThan(count / 5);
    },
  );
});
