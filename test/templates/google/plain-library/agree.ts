import { status } from "@grpc/grpc-js";

/** Gives each way in which our run ended worse, as a `difference` or as an `excuse`. */
export function compareRuns(library, script, plain, ours) {
  const hasCrashed = ({ stderr }) => stderr.replace(/^E .* excess pings.*\n/gm, "") !== "";
  if (hasCrashed(ours) && !hasCrashed(plain)) return [{ difference: "an uncaught error" }];
  if (plain.calls === undefined) return [];
  if (ours.calls === undefined) return [{ difference: "a call hangs" }];
  const findings = script.calls.flatMap((call, index) => {
    const difference = differenceOf(call, plain.calls[index], ours.calls[index]);
    if (difference === undefined) return [];
    const excuse = excuseFor(script, index, plain, ours);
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

function excuseFor(script, index, plain, ours) {
  const [call, outcome] = [script.calls[index], ours.calls[index]];
  // Of calls that start together, a server may take only the first, and ours can be another.
  const isRefused = ({ message }) => /REFUSED_STREAM|Stream refused by server/.test(message);
  const refusals = (run) => run.calls.filter(isRefused).length;
  if (isRefused(outcome) && refusals(ours) <= refusals(plain)) return "another call is refused";
  // An upload cannot be sent again, and whether it crosses a GOAWAY is a matter of milliseconds.
  const isUpload = call.method === "importBooks" || call.method === "syncBooks";
  const mayCross = isRefused(outcome) && isUpload && hasGoAway(script);
  return mayCross ? "an upload crosses a GOAWAY" : undefined;
}

/** A GOAWAY for too many pings does not count, since only our own pings could provoke it. */
function hasGoAway({ server, connection }) {
  // In place of a limit on pings, nginx closes an idle connection.
  return connection !== "is kept" && (connection !== "limits pings" || server === "nginx");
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
