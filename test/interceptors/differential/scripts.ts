import fc from "fast-check";

// A script says what a caller, a server and the neighbouring interceptors do in one call.

export const methods = {
  GetBook: { field: "name", key: "shelf" },
  ListBooks: { field: "parent", key: "parent", responseStream: true },
  ImportBooks: { field: "name", key: "shelf", requestStream: true },
  SyncBooks: { field: "name", key: "shelf", requestStream: true, responseStream: true },
};

const pause = fc.constantFrom("none", "microtask", "tick", "timer");
const message = fc.record({
  pause,
  holds: fc.constantFrom("match", "match", "match", "match", "nothing", "number", "object"),
});
const neighbour = fc.record({
  does: fc.constantFrom(
    "delayStart",
    "delayStart",
    "delayMessage",
    "retry",
    "retry",
    "fail",
    "throw",
    "changeContext",
    "changeOptions",
    "extendDeadline",
  ),
  pause,
});

const anyScript = fc.record({
  method: fc.constantFrom(...Object.keys(methods)),
  messages: fc.array(message, { maxLength: 3 }),
  ending: fc.constantFrom("end", "end", "end", "cancel", "deadline", "throw", "stop reading"),
  pause,
  close: fc.constantFrom(...Array(7).fill("never"), "before", "at once", "on a response"),
  server: fc.constantFrom("succeed", "succeed", "fail at once", "fail at the end", "fail once"),
  timeout: fc.constantFrom(
    "none",
    "none",
    "an hour",
    "an hour",
    "too long for a timer",
    "infinite",
    "extended",
  ),
  reiterable: fc.boolean(),
  // Only where the library takes the call options of grpc-js.
  callOptions: fc.constantFrom("none", "none", "credentials and host", "parent"),
  ownHeader: fc.constantFrom(false, false, false, false, false, true),
  before: fc.array(neighbour, { maxLength: 2 }),
  after: fc.array(neighbour, { maxLength: 1 }),
});

/** Removes what the method cannot do, and the races whose outcome no library promises. */
function settle({ ending: wanted, ...script }) {
  const { requestStream, responseStream } = methods[script.method];
  const messages = requestStream
    ? script.messages
    : [script.messages[0] ?? { pause: "none", holds: "match" }];
  const canStop = responseStream && messages.length > 0;
  const isImpossible =
    (wanted === "throw" && !requestStream) || (wanted === "stop reading" && !canStop);
  const ending = isImpossible ? "end" : wanted;
  // Nothing says which of two refusals a caller gets.
  if (script.before.some(({ does }) => does === "fail")) {
    script = {
      ...script,
      close: "never",
      after: script.after.filter(({ does }) => does !== "throw"),
    };
  }
  if (ending === "end" && script.timeout === "extended" && script.server === "succeed") {
    const after = [{ does: "extendDeadline", pause: "none" }];
    return { ...script, messages, ending, after, server: "be slow" };
  }
  if (script.timeout === "extended") script = { ...script, timeout: "none" };
  if (ending === "end") return { ...script, messages, ending };
  // A deadline must come.
  const others = (neighbours) => neighbours.filter(({ does }) => does !== "extendDeadline");
  script = { ...script, before: others(script.before), after: others(script.after) };
  const server = ending === "stop reading" ? "stall" : "be silent";
  return { ...script, messages, ending, server, close: "never" };
}

export function sampleScripts(seed, count) {
  return fc.sample(anyScript.map(settle), { seed, numRuns: count, unbiased: true });
}

/** Whether the documented wait for a first message may change how the call fails. */
export function waitShows(stack, { method, ownHeader, merges, close, before, after }) {
  const isRefused = close === "before" || after.some(({ does }) => does === "throw");
  const failsLater = after.some(({ does }) => does === "fail");
  const isHeldBack = before.some(({ does }) => does.startsWith("delay"));
  const failsAnyway = isRefused || failsLater || close === "at once";
  // What grpc-js would throw at once is a status when the real call is made later.
  if (stack === "grpc-js" && isHeldBack && failsAnyway) return true;
  const { requestStream, responseStream } = methods[method];
  // Connect shows an interceptor even the one request of a server-streaming call as a stream.
  const waits = requestStream || (stack === "connect" && responseStream);
  if (!waits || (ownHeader && !merges)) return false;
  return failsAnyway;
}
