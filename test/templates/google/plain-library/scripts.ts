import fc from "fast-check";

// A script says what a caller does in a few calls, and what the server does with their connection.

const KiB = 1024;

const anyCall = fc.record({
  method: fc.constantFrom(
    "getBook",
    "listBooks",
    "listBooks",
    "importBooks",
    "syncBooks",
    "syncBooks",
  ),
  // Around the windows of Node.js, of grpc-js's channel and of Connect's transport.
  bytes: fc.constantFrom(1, 20 * KiB, 200 * KiB, 1024 * KiB, 3000 * KiB, 9000 * KiB),
  messageBytes: fc.constantFrom(100, KiB, 16 * KiB, 16 * KiB, 300 * KiB),
  reader: fc.constantFrom("quick", "steady", "steady", "pauses", "pauses"),
  upload: fc.constantFrom("ends", "ends", "stays open", "is not read"),
  ending: fc.constantFrom("OK", "OK", "OK", "OK", "error", "abort", "abort", "deadline"),
  hasDistantDeadline: fc.constantFrom(false, false, false, true),
  start: fc.constantFrom("at once", "after the last", "after a pause"),
});

const anyScript = fc.record({
  server: fc.constantFrom("grpc-js", "nginx"),
  connection: fc.constantFrom(
    "is kept",
    "closes when idle",
    "closes when idle",
    "retires when old",
    "is cut when old",
    "limits pings",
  ),
  roundTripMs: fc.constantFrom(0, 0, 4, 10),
  uplink: fc.constantFrom("fast", "fast", "fast", "slow"),
  process: fc.constantFrom("idle", "idle", "idle", "busy"),
  calls: fc.array(anyCall.map(settle), { minLength: 1, maxLength: 3 }),
});

/** Gives a call its `messages`, and removes what its method cannot do. */
function settle({ bytes, messageBytes, ...call }) {
  const { method } = call;
  if (method === "getBook" || method === "listBooks") call.upload = "ends";
  if (method === "getBook" || method === "importBooks") {
    // The plain nice-grpc takes no message of over 4 MiB.
    const size = method === "getBook" ? Math.min(bytes, 4000 * KiB) : 0;
    return { ...call, reader: "quick", messages: 1, messageBytes: size };
  }
  const size = Math.min(bytes, messageBytes);
  return { ...call, messages: Math.min(Math.ceil(bytes / size), 40_000), messageBytes: size };
}

export function sampleScripts(seed, count) {
  return fc.sample(anyScript, { seed, numRuns: count, unbiased: true });
}
