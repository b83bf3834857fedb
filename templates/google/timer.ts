/** Setting it replaces what it was set to before. At first it does not hold the process. */
export interface ConnectionTimer {
  set(delayMs: number, then: () => void): void;
  /** Like `set`, but time in which this process is too busy to hear an answer counts for little. */
  awaitAnswer(timeoutMs: number, otherwise: () => void): void;
  clear(): void;
  holdProcess(holds: boolean): void;
}

export function connectionTimer(): ConnectionTimer {
  type Timeout = ReturnType<typeof setTimeout> & { ref(): void; unref(): void };
  let timer: Timeout | undefined;
  let isHolding = false;
  const holdProcess = (holds: boolean): void => {
    isHolding = holds;
    if (holds) timer?.ref();
    else timer?.unref();
  };
  const set = (delayMs: number, then: () => void): void => {
    clearTimeout(timer);
    // A timer with a longer delay would fire at once.
    if (delayMs > 0x7fffffff) return;
    timer = setTimeout(then, delayMs) as Timeout;
    holdProcess(isHolding);
  };
  return {
    set,
    awaitAnswer(timeoutMs, otherwise) {
      // A synchronous job uses up one step however long it takes, and sockets are read between steps.
      const steps = 10;
      const wait = (left: number): void =>
        set(timeoutMs / steps, left > 1 ? () => wait(left - 1) : otherwise);
      wait(steps);
    },
    clear: () => clearTimeout(timer),
    holdProcess,
  };
}
