import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

async function* requestsOf({ id, messages, pauseMs }) {
  for (let index = 0; index < messages; index++) {
    yield { name: `shelves/${id}/books/1`, text: "x".repeat(index * 50_000) };
    await sleep(pauseMs);
  }
}

/** Makes the calls, prints the IDs of those that succeeded, and waits for its input to end. */
export async function makeCalls(shop, withDeadline, calls) {
  const succeeded = [];
  async function make(call) {
    const options = call.deadlineMs ? withDeadline(call.deadlineMs) : {};
    const name = `shelves/${call.id}`;
    const isStreamed = call.method === "importBooks" || call.method === "syncBooks";
    const result = shop[call.method](
      isStreamed ? requestsOf(call) : { name, parent: name },
      options,
    );
    if (Symbol.asyncIterator in result) for await (const _ of result);
    else await result;
    succeeded.push(call.id);
  }
  /** Without this wait, it would depend on the machine's speed how many calls one fault takes. */
  async function recover() {
    await make({ id: "probe", method: "getBook" }).catch(() => sleep(20).then(recover));
  }
  async function work() {
    for (let call = calls.shift(); call; call = calls.shift()) {
      await make(call).catch(recover);
      await sleep(call.pauseMs);
    }
  }

  await Promise.all(Array.from({ length: 6 }, work));
  // The last fault may have hit a connection that is not given up yet.
  await recover();
  console.log(JSON.stringify(succeeded.filter((id) => id !== "probe")));
  await once(process.stdin.resume(), "end");
}
