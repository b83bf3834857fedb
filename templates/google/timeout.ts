/**
 * gRPC allows an integer of at most eight digits. Connect 2.4.1 writes any number, which servers
 * refuse or misread: https://github.com/grpc/grpc/blob/master/doc/PROTOCOL-HTTP2.md#requests
 */
export function correctTimeout(header: Headers): void {
  const timeout = header.get("grpc-timeout");
  if (!timeout?.endsWith("m")) return;
  const milliseconds = Number(timeout.slice(0, -1));
  for (const [unit, size] of Object.entries({ m: 1, S: 1000, M: 60_000, H: 3_600_000 })) {
    const count = Math.ceil(milliseconds / size);
    if (count < 100_000_000) {
      header.set("grpc-timeout", `${count}${unit}`);
      return;
    }
  }
  header.delete("grpc-timeout");
}

/** Ends a wait when the call is cancelled or reaches its deadline. */
export function unlessAborted<Value>(
  value: Value | Promise<Value>,
  signal: AbortSignal,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    Promise.resolve(value).then(resolve, reject);
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}
