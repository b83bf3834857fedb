import { isDeepStrictEqual as same } from "node:util";
import { methods, waitShows } from "./scripts.js";

/** How far two deadlines may be apart, as each is counted from its own run's start. */
const deadlineSlack = 20;
/** A timeout of more than eight digits is sent in whole seconds. */
const longDeadlineSlack = 1000;

const isPrefix = (part, whole) => same(part, whole.slice(0, part.length));

/** Gives the `difference` between two runs, or the `excuse` that lets it pass, or neither. */
export function compareRuns(stack, script, plain, routed) {
  const newFaults = routed.faults.filter((fault) => !plain.faults.includes(fault));
  // A later interceptor that refuses a call leaves the library's own deadline timer running.
  const keepsTimer =
    script.after.some(({ does }) => does === "fail") && same(newFaults, ["timer left behind"]);
  if (newFaults.length > 0 && !keepsTimer) return { difference: "faults" };

  const difference = findDifference(script, plain, routed);
  if (difference === undefined) return keepsTimer ? { excuse: "timer of a refused call" } : {};
  // Where the library itself goes wrong, doing better does not count as a difference.
  if (plain.faults.length > 0) return { excuse: "fault of the library" };
  // A cancel is held while the call starts, so the first message can still get out.
  const sentOne = routed.attempts.every(({ messages }) => messages.length <= 1);
  if (difference === "messages" && script.ending === "cancel" && sentOne) {
    return { excuse: "message before a cancel" };
  }
  // Closing a Connect client ends only the calls that have begun.
  const mayOutlive = stack === "connect" && script.close === "at once";
  const failsAlike = mayOutlive || plain.caller.status === "OK" || routed.caller.status !== "OK";
  return waitShows(stack, script) && failsAlike ? { excuse: "documented wait" } : { difference };
}

/** The first observer to whom a call with the interceptor differs from one without, if any. */
function findDifference(script, plain, routed) {
  if (plain.caller.status !== routed.caller.status) return "status";
  if (!same(plain.caller.responses, routed.caller.responses)) return "responses";

  // A call that is cut short may get less far, down to sending nothing if it was still waiting.
  const runsToItsEnd =
    script.ending === "end" &&
    script.close === "never" &&
    script.server !== "fail at once" &&
    plain.attempts.length > 0 &&
    plain.attempts.every(({ ending }) => ending === "status");
  const fits = runsToItsEnd ? same : isPrefix;
  if (runsToItsEnd && !same(plain.caller, routed.caller)) return "caller";
  if (runsToItsEnd && !same(plain.spied, routed.spied)) return "later interceptor";
  const { out } = routed.spied;
  if (!isPrefix(out, plain.spied.out) && !isPrefix(plain.spied.out, out))
    return "later interceptor";

  if (runsToItsEnd && plain.attempts.length !== routed.attempts.length) return "attempts";
  for (const [index, { header, messages, deadline, ...rest }] of routed.attempts.entries()) {
    const other = plain.attempts[index];
    // Without the wait, the call was ended before it left. Now it left, but with no message.
    if (other === undefined) return messages.length > 0 ? "attempts" : undefined;
    const { metadata, authority, ending } = other;
    if (!same(rest, { metadata, authority, ending })) return "server";
    if (!fits(messages, other.messages)) return "messages";
    if (
      Math.abs(deadline - other.deadline) >
      (script.timeout === "too long for a timer" ? longDeadlineSlack : deadlineSlack)
    ) {
      return "deadline";
    }
  }
  return undefined;
}

export function hasRightHeaders({ method, ownHeader, merges, messages }, { attempts }) {
  const headers = attempts.map(({ header }) => header);
  const holds = messages[0]?.holds;
  if (holds === "number" || holds === "object") return !/&(?!my=1)/.test(headers);
  const computed = holds === "match" ? [`${methods[method].key}=shelves%2Fa`] : [];
  const withOwn = [[...(merges ? computed : []), "my=1"].join("&")];
  return headers.every((sent) => same(sent, ownHeader ? withOwn : computed));
}
