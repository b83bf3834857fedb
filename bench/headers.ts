import assert from "node:assert/strict";
import { getTableRoutingHeader } from "../test/gen/google/bigtable/admin/v2/bigtable_table_admin-BigtableTableAdmin_routing.js";
import { readRowsRoutingHeader } from "../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { getFolderRoutingHeader } from "../test/gen/google/storage/control/v2/storage_control-StorageControl_routing.js";
import { googleHeader } from "./google-client.js";
import { type HeaderFunction, medians, nanosecondsPerCall, printTable, times } from "./measure.js";
import { type Request, simple, tuned } from "./regexps.js";
import { flat, type NextId, type ValueKind, valueKinds } from "./values.js";

type Way = "ours" | "google" | "simple" | "tuned";

interface Rpc extends Record<Way, HeaderFunction<Request>> {
  title: string;
  request(kind: ValueKind, id: NextId): Request;
}

function tableName({ mismatch = "", oddId }: ValueKind, id: NextId): string {
  return flat(`projects/${id()}-${id()}/${mismatch}instances/${oddId ?? id()}/tables/${id()}`);
}

const rpcs: Rpc[] = [
  {
    title: "ReadRows",
    request: (kind, id) => ({ tableName: tableName(kind, id), appProfileId: flat(id()) }),
    ours: readRowsRoutingHeader,
    google: googleHeader("@google-cloud/bigtable", "BigtableClient", "readRows"),
    simple: simple.readRows,
    tuned: tuned.readRows,
  },
  {
    title: "GetFolder",
    request: ({ mismatch = "", oddId }, id) => ({
      name: flat(`projects/${oddId ?? "_"}/${mismatch}buckets/${id()}-${id()}/folders/${id()}`),
    }),
    ours: getFolderRoutingHeader,
    google: googleHeader("@google-cloud/storage-control", "StorageControlClient", "getFolder"),
    simple: simple.getFolder,
    tuned: tuned.getFolder,
  },
  {
    title: "GetTable",
    request: (kind, id) => ({ name: tableName(kind, id) }),
    ours: getTableRoutingHeader,
    google: googleHeader("@google-cloud/bigtable", "BigtableTableAdminClient", "getTable"),
    simple: simple.getTable,
    tuned: tuned.getTable,
  },
];

async function compare(rpc: Rpc, requests: Request[]): Promise<Record<string, string | number>> {
  for (const request of requests) {
    const header = rpc.ours(request) ?? "";
    assert.equal(header, rpc.simple(request));
    assert.equal(header, rpc.tuned(request));
    // Google's client leaves brackets as they are.
    assert.equal(header, rpc.google(request)?.replaceAll("(", "%28").replaceAll(")", "%29"));
  }
  const ns = await medians<Way>(201, {
    ours: nanosecondsPerCall(rpc.ours, requests, 4),
    google: nanosecondsPerCall(rpc.google, requests, 4),
    simple: nanosecondsPerCall(rpc.simple, requests, 4),
    tuned: nanosecondsPerCall(rpc.tuned, requests, 4),
  });
  return {
    "ours, ns": ns.ours,
    "simple RegExp, ns": ns.simple,
    "tuned RegExp, ns": ns.tuned,
    "our time over the faster": (ns.ours / Math.min(ns.simple, ns.tuned)).toFixed(2),
    "faster than Google": times(ns.google / ns.ours),
  };
}

export async function benchHeaders(): Promise<void> {
  const rows = [];
  for (const kind of valueKinds) {
    for (const rpc of rpcs) {
      const id = kind.ids();
      const requests = Array.from({ length: 1024 }, () => rpc.request(kind, id));
      assert.equal(new Set(requests.map((request) => JSON.stringify(request))).size, 1024);
      rows.push({ values: kind.title, RPC: rpc.title, ...(await compare(rpc, requests)) });
    }
  }
  printTable("Header functions", rows);
}
