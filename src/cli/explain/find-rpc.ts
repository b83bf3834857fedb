import { rpcName } from "../../rules/rule.js";
import { quote } from "../../support/escape.js";
import { nearest, resembles } from "../../support/nearest.js";
import { mixinFolders } from "../services.js";
import type { Plan } from "../toolchain/plan.js";
import { adviceOnImport } from "./import-advice.js";
import type { Rpc } from "./rpcs.js";

export type Found = { kind: "rpc"; rpc: Rpc } | { kind: "several"; rpcs: Rpc[] };

/** The RPC whose full name or gRPC path is `typed` or ends with it, or else that service's RPCs. */
export function findRpc(typed: string, rpcs: Rpc[], plan: Plan): Found {
  const wanted = typed.replaceAll("/", ".").replace(/^\.|\.$/g, "");
  const [rpc, ...others] = named(wanted, rpcs, ({ rule }) => rpcName(rule.method));
  if (rpc === undefined) {
    const ofService = named(wanted, rpcs, ({ rule }) => rule.method.parent.typeName);
    if (ofService.length > 0) return { kind: "several", rpcs: ofService };
    throw new Error(`no RPC ${quote(typed)} is generated; ${adviceFor(wanted, rpcs, plan)}`);
  }
  if (others.length === 0) return { kind: "rpc", rpc };
  const candidates = [rpc, ...others].map(({ rule }) => `\n  ${rpcName(rule.method)}`).join("");
  throw new Error(`the RPC ${quote(typed)} is ambiguous; write more of one of these:${candidates}`);
}

function named<Item>(wanted: string, items: Item[], nameOf: (item: Item) => string): Item[] {
  const exact = items.filter((item) => nameOf(item) === wanted);
  return exact.length > 0 ? exact : items.filter((item) => nameOf(item).endsWith(`.${wanted}`));
}

function adviceFor(wanted: string, rpcs: Rpc[], plan: Plan): string {
  const inRun = new Set(rpcs.map(({ rule }) => rule.method.parent.typeName));
  const imported = importedProto(wanted, rpcs, inRun);
  if (imported !== undefined) return adviceOnImport(imported, plan);
  const folder = folderOfMixin(wanted, inRun);
  if (folder !== undefined) return `add its proto's folder, ${folder}, to the input`;
  const meant = nearestName(wanted, rpcs);
  if (meant !== undefined) return `the nearest is ${meant}`;
  return "run explain without arguments to list them all, or add its proto's folder to the input";
}

/** The proto, if `wanted` names a service that the run only imports, or one of its RPCs. */
function importedProto(wanted: string, rpcs: Rpc[], inRun: Set<string>): string | undefined {
  const files = [...new Set(rpcs.map(({ allFiles }) => allFiles))].flat();
  const imported: { name: string; proto: string }[] = [];
  for (const { typeName, methods, file } of files.flatMap(({ services }) => services)) {
    if (inRun.has(typeName)) continue;
    const proto = file.proto.name;
    for (const name of [typeName, ...methods.map(rpcName)]) imported.push({ name, proto });
  }
  return named(wanted, imported, ({ name }) => name)[0]?.proto;
}

/** We do not know the RPCs of a mixin, so any name after that of its service will do. */
function folderOfMixin(wanted: string, inRun: Set<string>): string | undefined {
  const absent = Object.keys(mixinFolders).filter((service) => !inRun.has(service));
  const withoutRpc = wanted.replace(/\.\w+$/, "");
  const [service] = [...named(wanted, absent, String), ...named(withoutRpc, absent, String)];
  return service === undefined ? undefined : mixinFolders[service];
}

/** The full name of the RPC or service whose last parts are most like those of `wanted`. */
function nearestName(wanted: string, rpcs: Rpc[]): string | undefined {
  const parts = wanted.split(".");
  const nameByEnd = new Map<string, string>();
  for (const name of rpcs.flatMap(({ rule }) => [
    rpcName(rule.method),
    rule.method.parent.typeName,
  ])) {
    const lastParts = name.split(".").slice(-parts.length);
    const isSimilar = lastParts.every((part, index) => resembles(parts[index] ?? "", part));
    const end = lastParts.join(".");
    if (isSimilar && !nameByEnd.has(end)) nameByEnd.set(end, name);
  }
  return nameByEnd.get(nearest(wanted, [...nameByEnd.keys()]) ?? "");
}
