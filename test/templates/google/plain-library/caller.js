// The caller's part of a script. It runs in a process of its own, which must then exit by itself.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

/** Long enough for the server to close an idle connection, or to count three pings. */
const slowMs = 1200;

/** Prints how the calls end, and waits for its input to end. */
export async function playScript(shop, withDeadline, { calls, process: load }) {
  process.stdin.resume();
  // The job starts while the first ping is under way, and outlasts its timeout.
  const job = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1700);
  if (load === "busy") setTimeout(job, 350).unref();
  const outcomes = [];
  for (const [index, call] of calls.entries()) {
    if (call.start !== "at once") await outcomes.at(-1);
    if (call.start === "after a pause" && index > 0) await sleep(400);
    outcomes.push(makeCall(shop, withDeadline, call, `shelves/${index}`));
  }
  console.log(JSON.stringify(await Promise.all(outcomes)));
  await once(process.stdin, "end");
}

async function makeCall(shop, withDeadline, call, name) {
  const { method, ending, messages, messageBytes } = call;
  const caller = new AbortController();
  const isOver = new AbortController();
  const deadlineMs = ending === "deadline" ? 600 : call.hasDistantDeadline && 60_000;
  const options = withDeadline(deadlineMs, caller.signal);
  const isUpload = method === "importBooks" || method === "syncBooks";
  const request = isUpload ? requestsOf(call, name, isOver.signal) : { name, parent: name };
  let received = 0;
  try {
    const result = shop[method](request, options);
    if (!(Symbol.asyncIterator in result)) {
      if (ending === "abort") setTimeout(() => caller.abort(), 100);
      const { text = "" } = await result;
      return { status: text.length === messageBytes ? "OK" : "wrong data", received: 1 };
    }
    for await (const { name, text } of result) {
      const isRight = name === String(received) && text.length === messageBytes;
      if (!isRight) return { status: "wrong data", received };
      await pace(call, ++received);
      if (ending !== "abort" || received < Math.min(2, messages)) continue;
      caller.abort();
      return { status: "left", received };
    }
    return { status: "OK", received };
  } catch (error) {
    const status = error.name === "AbortError" ? error.name : error.code;
    return { status, received, message: error.message };
  } finally {
    isOver.abort();
  }
}

async function* requestsOf({ upload }, name, isOver) {
  yield { name };
  if (upload === "stays open" && !isOver.aborted) await once(isOver, "abort");
  for (let sent = 0; sent < (upload === "is not read" ? 100 : 2) && !isOver.aborted; sent++) {
    yield { text: "x".repeat(50_000) };
  }
}

async function pace({ reader, messages }, received) {
  if (reader === "pauses" && received === 1) await sleep(slowMs);
  const stride = Math.ceil(messages / 20);
  if (reader === "steady" && received % stride === 0) await sleep(slowMs / 20);
}
