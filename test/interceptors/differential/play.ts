import { setTimeout as sleep } from "node:timers/promises";
import { library } from "../../support/client-libraries.js";
import { HEADER } from "../../support/grpc-server.js";
import { asyncContext, neighbours } from "./neighbours.js";
import { methods } from "./scripts.js";
import { spies } from "./spies.js";

const { CallCredentials, Metadata, propagate } = library("@grpc/grpc-js");

const pauses = {
  none: () => Promise.resolve(),
  microtask: () => Promise.resolve().then().then(),
  tick: () => new Promise((resolve) => process.nextTick(resolve)),
  timer: () => sleep(3),
};

const values = { match: "shelves/a", nothing: "", number: 42, object: new URL("x:a?c=1&d=2") };
const hangsAfter = 1500;
const hour = 3_600_000;

let uncaught = [];
process.on("uncaughtException", (error) => uncaught.push(`uncaught: ${error}`));
process.on("unhandledRejection", (error) => uncaught.push(`unhandled: ${error}`));

const timers = () => process.getActiveResourcesInfo().filter((type) => type === "Timeout").length;

/** Gives what the caller, a last interceptor and the server saw, and what went wrong around that. */
export async function play(script, { stack, server, connect, ours, run, patience = hangsAfter }) {
  uncaught = [];
  const seen = { responses: [], headers: [], trailers: [], heard: [], written: [] };
  const spied = { out: [], in: [], credentials: [] };
  const see = (what, value) => (seen[what] ?? spied[what]).push(value);
  const hasParent = stack.written && script.callOptions === "parent";
  const parent = hasParent && (await server.openParent(script.ending === "deadline" ? 60 : hour));
  const timersBefore = timers();

  const make = ({ does, pause }) => neighbours[stack.name][does](pauses[pause], script.reiterable);
  const chain = [
    ...script.before.map(make),
    ...(ours ? [ours] : []),
    ...script.after.map(make),
    spies[stack.name](see),
  ];
  const connection = connect(script.close !== "never");
  // nice-grpc calls the middleware that was added last first.
  const client = connection.client("Shop", stack.name === "nice-grpc" ? chain.reverse() : chain);
  const controller = new AbortController();
  const began = Date.now();

  let timer;
  const status = await Promise.race([
    asyncContext
      .run("caller", call, script, { stack, client, connection, controller, parent, see, run })
      .then(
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

  const attempts = () => server.attempts.get(run) ?? [];
  const leftovers = () => [
    ...(timers() > timersBefore ? ["timer left behind"] : []),
    ...(attempts().some(({ ending }) => ending === "open") ? ["left open on the server"] : []),
  ];
  await sleep(4);
  for (let waited = 0; leftovers().length > 0 && waited < patience; waited += 10) await sleep(10);
  const faults = [...uncaught, ...(status === "hang" ? ["hang"] : []), ...leftovers()];
  const result = structuredClone({
    caller: { status, ...seen },
    spied,
    attempts: attempts().map((one) => ({ ...one, deadline: one.deadline - began })),
    faults,
  });
  if (parent) parent.cancel();
  if (script.close !== "never") connection.close();
  return result;
}

function timeoutOf(script, stack) {
  if (script.ending === "deadline") return 25;
  // The other two would set a timer that fires at once.
  const extreme = (timeout) => (stack.written ? timeout : hour);
  return {
    "an hour": hour,
    "too long for a timer": extreme(4_300_000_000), // The server counts in 32 bits.
    infinite: extreme(Number.POSITIVE_INFINITY),
    extended: stack.written ? 60 : hour,
  }[script.timeout];
}

function callOptionsOf(script, { stack, parent, see }, timeout) {
  if (parent && script.ending === "deadline") {
    return { parent: parent.parent, propagate_flags: propagate.DEADLINE };
  }
  const deadline = timeout && Date.now() + timeout;
  if (parent) return { parent: parent.parent, deadline };
  if (!stack.written || script.callOptions === "none") return undefined;
  const credentials = CallCredentials.createFromMetadataGenerator((_, done) => {
    see("credentials", asyncContext.getStore());
    done(null, Metadata.fromHttp2Headers({ authorization: "per call" }));
  });
  return { credentials, host: "asked.test", deadline };
}

async function call(script, setting) {
  const { stack, client, connection, controller, parent, see, run } = setting;
  const { field, requestStream } = methods[script.method];
  const messageOf = ({ holds }) => ({ [field]: values[holds] });
  let finish;
  const finished = new Promise((resolve) => {
    finish = resolve;
  });
  const cancel = () => (parent ? parent.cancel() : controller.abort());
  const cancelSoon = () => pauses[script.pause]().then(cancel);

  async function* requests() {
    for (const message of script.messages) {
      if (message.pause !== "none") await pauses[message.pause]();
      if (script.ending === "cancel" && message.pause === "tick") void cancelSoon();
      yield messageOf(message);
    }
    await pauses[script.pause]();
    if (script.ending === "throw") throw new RangeError("the caller's iterator threw");
    if (script.ending === "cancel") cancel();
    if (script.ending !== "end") await finished;
  }
  const stream = () => (script.reiterable ? { [Symbol.asyncIterator]: requests } : requests());

  const read = (response) => {
    see("responses", response.text ?? response.count ?? 0);
    if (script.close === "on a response") connection.close();
    if (script.ending !== "stop reading") return undefined;
    controller.abort();
    return "stop";
  };

  if (script.close === "before") connection.close();
  const own = script.ownHeader ? { [HEADER]: "my=1" } : {};
  const timeout = parent && script.ending === "deadline" ? undefined : timeoutOf(script, stack);
  const callOptions = callOptionsOf(script, setting, timeout);
  const result = client(script.method, requestStream ? stream() : messageOf(script.messages[0]), {
    metadata: stack.metadata({ run, does: script.server, ...own }),
    signal: controller.signal,
    timeout,
    read,
    see,
    ...(callOptions && { callOptions }),
    ...(stack.written && { around: (write) => asyncContext.run("writer", write) }),
  });
  if (script.close === "at once") connection.close();
  if (script.ending === "cancel" && !requestStream) void cancelSoon();
  await result.finally(finish);
}
