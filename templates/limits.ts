/** The call options of grpc-js that can end a call. */
export type Limits = {
  deadline?: Date | number | undefined;
  parent?: ParentCall | undefined;
  propagate_flags?: number | undefined;
};

export type ParentCall = {
  getDeadline(): Date | number;
  on(event: "cancelled", listener: () => void): unknown;
  off(event: "cancelled", listener: () => void): unknown;
};

/** Stands in for grpc-js in watching a call's deadline and parent. Returns how to stop. */
export function watchLimits(
  { deadline, parent, propagate_flags }: Limits,
  end: (code: "CANCELLED" | "DEADLINE_EXCEEDED", details: string) => void,
): () => void {
  const flags = propagate_flags ?? 0xffff;
  const inherited = flags & 1 ? parent?.getDeadline() : undefined; // propagate.DEADLINE
  const delay = Math.min(Number(deadline ?? Infinity), Number(inherited ?? Infinity)) - Date.now();
  const expire = (): void => end("DEADLINE_EXCEEDED", "Deadline exceeded before the first message");
  // A timer with a longer delay would fire at once.
  const timer = delay <= 0x7fffffff ? setTimeout(expire, Math.max(delay, 0)) : undefined;
  const cancel = (): void => end("CANCELLED", "Cancelled by parent call");
  if (flags & 8) parent?.on("cancelled", cancel); // propagate.CANCELLATION
  return () => {
    clearTimeout(timer);
    parent?.off("cancelled", cancel);
  };
}
