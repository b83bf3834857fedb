import type { DescMethod } from "@bufbuild/protobuf";
import { rpcName } from "../../rules/rule.js";
import { quote } from "../../support/escape.js";
import { nearest, resembles } from "../../support/nearest.js";
import { mixinFolders } from "../mixins.js";
import type { Rpc } from "./rpcs.js";

/** The RPC whose full name or gRPC path is `typed` or ends with it, or else that service's RPCs. */
export function findRpc(typed: string, rpcs: Rpc[]): Rpc | Rpc[] {
  const wanted = typed.replaceAll("/", ".").replace(/^\.|\.$/g, "");
  const [rpc, ...others] = named(wanted, rpcs, ({ rule }) => rpcName(rule.method));
  if (rpc === undefined) {
    const ofService = named(wanted, rpcs, ({ rule }) => rule.method.parent.typeName);
    if (ofService.length > 0) return ofService;
    throw new Error(`no RPC ${quote(typed)} is generated; ${adviceFor(wanted, rpcs)}`);
  }
  if (others.length === 0) return rpc;
  const candidates = [rpc, ...others].map(({ rule }) => `\n  ${rpcName(rule.method)}`).join("");
  throw new Error(`the RPC ${quote(typed)} is ambiguous; write more of one of these:${candidates}`);
}

function named<Item>(wanted: string, items: Item[], nameOf: (item: Item) => string): Item[] {
  const exact = items.filter((item) => nameOf(item) === wanted);
  return exact.length > 0 ? exact : items.filter((item) => nameOf(item).endsWith(`.${wanted}`));
}

function adviceFor(wanted: string, rpcs: Rpc[]): string {
  const addFolder = (which: string): string => `add ${which} to the input`;
  const generated = rpcs.map(({ rule }) => rule.method);
  const folder = folderOutsideRun(wanted, rpcs, generated);
  if (folder !== undefined) return addFolder(`its proto's folder, ${folder},`);

  const parts = wanted.split(".");
  const endOf = (name: string): string[] => name.split(".").slice(-parts.length);
  const names = new Set(generated.flatMap((method) => [rpcName(method), method.parent.typeName]));
  const similar = [...names].filter((name) =>
    endOf(name).every((part, index) => resembles(parts[index] ?? "", part)),
  );
  const ends = similar.map((name) => endOf(name).join("."));
  const meant = similar[ends.indexOf(nearest(wanted, ends) ?? "")];
  if (meant !== undefined) return `the nearest is ${meant}`;
  return `run explain without arguments to list them all, or ${addFolder("its proto's folder")}`;
}

/** Where the proto is, if the name is of a mixin or of something that the run only imports. */
function folderOutsideRun(
  wanted: string,
  rpcs: Rpc[],
  generated: DescMethod[],
): string | undefined {
  const inRun = new Set(generated.map(({ parent }) => parent.typeName));
  const imported = [...new Set(rpcs.map(({ allFiles }) => allFiles))]
    .flat()
    .flatMap(({ services }) => services)
    .filter(({ typeName }) => !inRun.has(typeName))
    .flatMap(({ typeName, methods, file }) =>
      [typeName, ...methods.map(rpcName)].map((name) => ({ name, file: file.name })),
    );
  const file = named(wanted, imported, ({ name }) => name)[0]?.file;
  if (file !== undefined) return file.includes("/") ? file.replace(/\/[^/]*$/, "") : ".";
  const mixins = Object.entries(mixinFolders).filter(([service]) => !inRun.has(service));
  return [wanted, wanted.replace(/\.\w+$/, "")].flatMap((name) =>
    named(name, mixins, ([service]) => service),
  )[0]?.[1];
}
