import { Code, ConnectError } from "@connectrpc/connect";

/**
 * How long Node.js waits for one of a host's addresses, before it drops that attempt and tries the
 * next. Its 250 ms fail a distant host, and two seconds allow for one lost packet as well.
 */
export function addressTimeoutMs(): number {
  type Net = { getDefaultAutoSelectFamilyAttemptTimeout(): number };
  type Globals = { process: { getBuiltinModule(name: "node:net"): Net } };
  const net = (globalThis as unknown as Globals).process.getBuiltinModule("node:net");
  return Math.max(2000, net.getDefaultAutoSelectFamilyAttemptTimeout());
}

/** If no address answers, the error of Node.js has no message, and Connect 2.4.1 adds none. */
export function withCauses(error: unknown): unknown {
  const { cause } = ConnectError.from(error);
  const attempts = (cause as { errors?: Error[] } | undefined)?.errors;
  if (attempts === undefined) return error;
  const message = attempts.map((attempt) => attempt.message).join("; ");
  return new ConnectError(message, Code.Unavailable, undefined, undefined, cause);
}
