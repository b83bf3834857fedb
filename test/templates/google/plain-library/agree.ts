import { status } from "@grpc/grpc-js";

/** What the channel's window and the buffers of grpc-js and Node.js hold, as the manual says. */
const lastWindow = ({ messageBytes }) => (256 + 64) * 1024 + 17 * messageBytes;

/** Gives each way in which our run ended worse, as a `difference` or as an `excuse`. */
export function compareRuns(library, script, plain, ours) {
  const hasCrashed = ({ stderr }) => stderr.replace(/^E .* excess pings.*\n/gm, "") !== "";
  if (hasCrashed(ours) && !hasCrashed(plain)) return [{ difference: "an uncaught error" }];
  if (plain.calls === undefined) return [];
  if (ours.calls === undefined) return [{ difference: "a call hangs" }];
  const findings = script.calls.flatMap((call, index) => {
    const difference = differenceOf(call, plain.calls[index], ours.calls[index]);
    if (difference === undefined) return [];
    const excuse = excuseFor(library, script, index, plain, ours);
    return excuse ? { excuse } : { difference };
  });
  if (plain.exits && !ours.exits) {
    // Connect 2.1 clears a deadline's timer only at the next read, which a failed call has made.
    const keepsTimer = ({ hasDistantDeadline }, index) =>
      hasDistantDeadline &&
      ours.calls[index].status === "left" &&
      plain.calls[index].status !== "left";
    const isExcused = library === "connect" && script.calls.some(keepsTimer);
    findings.push(isExcused ? { excuse: "the timer of a deadline" } : { difference: "no exit" });
  }
  if (plain.isTidy && !ours.isTidy) findings.push({ difference: "a connection is left" });
  return findings;
}

function differenceOf(call, plain, ours) {
  if (endsAsScripted(call, ours)) return undefined;
  if (ours.status === "wrong data") return "wrong data";
  if (endsAsScripted(call, plain)) return "a call fails";
  return ours.received < plain.received ? "messages are lost" : undefined;
}

function excuseFor(library, { connection, calls }, index, plain, ours) {
  const [call, outcome] = [calls[index], ours.calls[index]];
  // Of calls that start together, a server may take only the first, and ours can be another.
  const isRefused = ({ message }) => /REFUSED_STREAM/.test(message);
  const refusals = (run) => run.calls.filter(isRefused).length;
  if (isRefused(outcome) && refusals(ours) <= refusals(plain)) return "another call is refused";
  // A stream cannot be sent again, and whether it crosses a GOAWAY is a matter of milliseconds.
  if (isRefused(outcome) && call.method !== "getBook") return "a stream crosses a GOAWAY";

  if (library !== "nice-grpc" || typeof outcome.status !== "number") return undefined;
  // grpc-js reports an error ahead of the messages that are still unread.
  const hasError =
    connection !== "is kept" || call.upload === "is not read" || call.ending === "error";
  const lostBytes = (call.messages - outcome.received) * call.messageBytes;
  if (hasError && call.reader !== "quick" && lostBytes <= lastWindow(call)) {
    return "a slow reader's last window";
  }
  // https://github.com/grpc/grpc-node/issues/3068
  const isDropped = connection.endsWith("when old") && outcome.status === status.UNAVAILABLE;
  return isDropped ? "a ping after GOAWAY" : undefined;
}

export function endsAsScripted({ ending, method, messages }, outcome) {
  const isStream = method === "listBooks" || method === "syncBooks";
  const statuses = {
    OK: ["OK"],
    error: [status.DATA_LOSS],
    abort: [isStream ? "left" : status.CANCELLED, "AbortError"],
    deadline: [status.DEADLINE_EXCEEDED, "AbortError"],
  };
  const needsAll = isStream && (ending === "OK" || ending === "error");
  return statuses[ending].includes(outcome.status) && (!needsAll || outcome.received === messages);
}
