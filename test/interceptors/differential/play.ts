import { setTimeout as sleep } from "node:timers/promises";
import { HEADER } from "../server.js";
import { neighbours } from "./neighbours.js";
import { methods } from "./scripts.js";

const pauses = {
  none: () => Promise.resolve(),
  microtask: () => Promise.resolve().then().then(),
  tick: () => new Promise((resolve) => process.nextTick(resolve)),
  timer: () => sleep(3),
};

const values = { match: "shelves/a", nothing: "", number: 42, object: new URL("x:a?c=1&d=2") };
const hangsAfter = 1500;

let uncaught = [];
process.on("uncaughtException", (error) => uncaught.push(`uncaught: ${error}`));
process.on("unhandledRejection", (error) => uncaught.push(`unhandled: ${error}`));

const timers = () => process.getActiveResourcesInfo().filter((type) => type === "Timeout").length;

/** Gives the responses, the status, and what went wrong around the call. */
export async function play(script, { stack, connect, ours, run, patience = hangsAfter }) {
  uncaught = [];
  const timersBefore = timers();
  const make = ({ does, pause }) => neighbours[stack.name][does](pauses[pause]);
  const chain = [...script.before.map(make), ...(ours ? [ours] : []), ...script.after.map(make)];
  const connection = connect(script.close !== "never");
  // nice-grpc calls the middleware that was added last first.
  const client = connection.client("Shop", stack.name === "nice-grpc" ? chain.reverse() : chain);
  const controller = new AbortController();
  const responses = [];

  let timer;
  const status = await Promise.race([
    call(script, { stack, client, connection, controller, responses, run }).then(
      () => "OK",
      (error) => String(error.code ?? error.name),
    ),
    new Promise((resolve) => {
      timer = setTimeout(resolve, patience, "hang");
    }),
  ]);
  clearTimeout(timer);
  // A caller who gives a call up cancels it.
  if (status === "hang" || script.ending === "throw") controller.abort();

  await sleep(4);
  for (let waited = 0; timers() > timersBefore && waited < patience; waited += 20) await sleep(20);
  const faults = [
    ...uncaught,
    ...(status === "hang" ? ["hang"] : []),
    ...(timers() > timersBefore ? ["timer left behind"] : []),
  ];
  if (script.close !== "never") connection.close();
  return { responses, status, faults };
}

async function call(script, { stack, client, connection, controller, responses, run }) {
  const { field, requestStream } = methods[script.method];
  const messageOf = ({ holds }) => ({ [field]: values[holds] });
  let finish;
  const finished = new Promise((resolve) => {
    finish = resolve;
  });
  const cancelSoon = () => pauses[script.pause]().then(() => controller.abort());

  async function* requests() {
    for (const message of script.messages) {
      if (message.pause !== "none") await pauses[message.pause]();
      if (script.ending === "cancel" && message.pause === "tick") void cancelSoon();
      yield messageOf(message);
    }
    await pauses[script.pause]();
    if (script.ending === "throw") throw new RangeError("the caller's iterator threw");
    if (script.ending === "cancel") controller.abort();
    if (script.ending !== "end") await finished;
  }

  const read = (response) => {
    responses.push(response.text ?? response.count ?? 0);
    if (script.close === "on a response") connection.close();
    if (script.ending !== "stop reading") return undefined;
    controller.abort();
    return "stop";
  };

  if (script.close === "before") connection.close();
  const own = script.ownHeader ? { [HEADER]: "my=1" } : {};
  const result = client(script.method, requestStream ? requests() : messageOf(script.messages[0]), {
    metadata: stack.metadata({ run, does: script.server, ...own }),
    signal: controller.signal,
    timeout: script.ending === "deadline" ? 25 : script.hasDeadline ? 3_600_000 : undefined,
    read,
  });
  if (script.close === "at once") connection.close();
  if (script.ending === "cancel" && !requestStream) void cancelSoon();
  await result.finally(finish);
}
