/** The call options of grpc-js that can end a call. */
export type Limits = {
  deadline?: Date | number | undefined;
  parent?: ParentCall | undefined;
  propagate_flags?: number | undefined;
};

/** The server call on whose behalf a client call is made. */
export type ParentCall = {
  getDeadline(): Date | number;
  on(event: "cancelled", listener: () => void): unknown;
  off(event: "cancelled", listener: () => void): unknown;
};

/** Removes a timer or a listener. It is `undefined` if none was needed. */
export type StopWatching = (() => void) | undefined;

export type EndCall = (code: "CANCELLED" | "DEADLINE_EXCEEDED", details: string) => void;

/**
 * Ends a call at its own deadline or its parent's, as grpc-js does once it has the call (the
 * constructor of `ResolvingCall` in resolving-call.ts).
 */
export function watchDeadline(limits: Limits, end: EndCall): StopWatching {
  const delay = deadlineOf(limits) - Date.now();
  // A timer with a longer delay would fire at once.
  if (!(delay <= 0x7fffffff)) return undefined;
  const expire = (): void => end("DEADLINE_EXCEEDED", "Deadline exceeded before the call started");
  const timer = setTimeout(expire, Math.max(delay, 0));
  return () => clearTimeout(timer);
}

/** Like `watchDeadline`, but ends a call when its parent is cancelled. */
export function watchParent(limits: Limits, end: EndCall): StopWatching {
  const parent = propagatingParent(limits, 8); // propagate.CANCELLATION
  if (!parent) return undefined;
  const cancel = (): void => end("CANCELLED", "Cancelled by parent call");
  parent.on("cancelled", cancel);
  return () => parent.off("cancelled", cancel);
}

/**
 * A deadline is a time of day, so setting the clock during a wait would change the time that is
 * left. The result gives `limits` with the deadline moved as far as the clock was since this call.
 */
export function followClock<Given extends Limits>(limits: Given): () => Given {
  const deadline = deadlineOf(limits);
  if (!Number.isFinite(deadline)) return () => limits;
  const clockOffset = (): number => Date.now() - performance.now();
  const offsetAtStart = clockOffset();
  return () => {
    const moved = Math.round(clockOffset() - offsetAtStart);
    // The two clocks are not read at the same instant.
    if (Math.abs(moved) < 100) return limits;
    // The new deadline stands for the parent's too.
    const propagate_flags = (limits.propagate_flags ?? 0xffff) & ~1; // propagate.DEADLINE
    return { ...limits, deadline: deadline + moved, propagate_flags };
  };
}

/** The earlier of the call's own deadline and its parent's. */
export function deadlineOf(limits: Limits): number {
  const inherited = propagatingParent(limits, 1)?.getDeadline() ?? Infinity; // propagate.DEADLINE
  return Math.min(Number(limits.deadline ?? Infinity), Number(inherited));
}

/** The parent call, unless `propagate_flags` turns this flag off. */
export function propagatingParent(limits: Limits, flag: number): ParentCall | undefined {
  return (limits.propagate_flags ?? flag) & flag ? limits.parent : undefined;
}

/**
 * grpc-js starts a call in a chain of a few promises. A cancel during that chain ends the call for
 * the client, but the call is still sent and stays open on the server (`ResolvingCall.getConfig`
 * in resolving-call.ts). This calls `then` once the chain is over, and needs no timer.
 */
export function afterCallStart(then: () => void, hasStarted?: () => boolean, turns = 16): void {
  if (turns === 0 || hasStarted?.()) then();
  else void Promise.resolve().then(() => afterCallStart(then, hasStarted, turns - 1));
}
