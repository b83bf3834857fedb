import { nearest } from "../nearest.js";
import { rpcName } from "../rule/rule.js";
import { quote } from "../text.js";
import type { Rpc } from "./rpcs.js";

/** The RPC whose full name or gRPC path is `typed`, or ends with it. */
export function findRpc(typed: string, rpcs: Rpc[]): Rpc {
  const wanted = typed.replaceAll("/", ".").replace(/^\./, "");
  const nameOf = ({ rule }: Rpc): string => rpcName(rule.method);
  const exact = rpcs.filter((rpc) => nameOf(rpc) === wanted);
  const found = exact.length > 0 ? exact : rpcs.filter((rpc) => nameOf(rpc).endsWith(`.${wanted}`));
  if (found.length > 1) {
    const candidates = found.map((rpc) => `\n  ${nameOf(rpc)}`).join("");
    throw new Error(
      `the RPC ${quote(typed)} is ambiguous; write more of one of these:${candidates}`,
    );
  }
  if (found[0] !== undefined) return found[0];

  const depth = wanted.split(".").length;
  const ends = rpcs.map((rpc) => nameOf(rpc).split(".").slice(-depth).join("."));
  const meant = rpcs[ends.indexOf(nearest(wanted, ends) ?? "")];
  throw new Error(`no RPC ${quote(typed)} is generated; the nearest is ${meant && nameOf(meant)}`);
}
