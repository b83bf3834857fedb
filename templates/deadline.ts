/** Calls back when a time has come, unless the function that it returns is called first. */
export function onDeadline(time: number, callback: () => void): () => void {
  const delay = time - Date.now();
  // A timer with a longer delay would fire at once.
  if (delay > 0x7fffffff) return () => {};
  const timer = setTimeout(callback, Math.max(delay, 0));
  return () => clearTimeout(timer);
}
