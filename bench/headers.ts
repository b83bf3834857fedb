import assert from "node:assert/strict";
import { encode } from "../templates/encode.js";
import { getTableRoutingHeader } from "../test/gen/google/bigtable/admin/v2/bigtable_table_admin-BigtableTableAdmin_routing.js";
import { readRowsRoutingHeader } from "../test/gen/google/bigtable/v2/bigtable-Bigtable_routing.js";
import { getFolderRoutingHeader } from "../test/gen/google/storage/control/v2/storage_control-StorageControl_routing.js";
import { googleHeader } from "./google-client.js";
import { type HeaderFunction, medians, nanosecondsPerCall, printTable, times } from "./measure.js";
import { flat, type NextId, valueKinds } from "./values.js";

interface Request {
  name?: string;
  tableName?: string;
  appProfileId?: string;
  authorizedViewName?: string;
  materializedViewName?: string;
}

type Way = "ours" | "google" | "regExp" | "floor";

interface Rpc extends Record<Way, HeaderFunction<Request>> {
  title: string;
  /** An implicit rule matches nothing, so it has no values that do not match. */
  matches: boolean;
  request(root: string, id: NextId): Request;
}

const table = /^(projects\/[^/]+\/instances\/[^/]+\/tables\/[^/]+)$/;
const inTable = /^(projects\/[^/]+\/instances\/[^/]+\/tables\/[^/]+)(?:[:/].*)?$/s;
const inInstance = /^(projects\/[^/]+\/instances\/[^/]+)(?:[:/].*)?$/s;
const inBucket = /^(projects\/[^/]+\/buckets\/[^/]+)(?:[:/].*)?$/s;
const anything = /^(.+)$/s;

function capture(pattern: RegExp, value: string | undefined): string | undefined {
  return value ? pattern.exec(value)?.[1] : undefined;
}

function append(header: string, prefix: string, value: string | undefined): string {
  if (!value) return header;
  return (header ? `${header}&${prefix}` : prefix) + encode(value);
}

function readAll(value = ""): number {
  let bits = 0;
  for (let index = 0; index < value.length; index++) bits |= value.charCodeAt(index);
  return bits;
}

const rpcs: Rpc[] = [
  {
    title: "ReadRows",
    matches: true,
    request: (root, id) => ({
      tableName: flat(`projects/${id()}-${id()}/${root}instances/${id()}/tables/${id()}`),
      appProfileId: flat(id()),
    }),
    ours: readRowsRoutingHeader,
    google: googleHeader("@google-cloud/bigtable", "BigtableClient", "readRows"),
    regExp(request) {
      const name =
        capture(inTable, request.authorizedViewName) ?? capture(table, request.tableName);
      const header = append(
        append("", "table_name=", name),
        "app_profile_id=",
        request.appProfileId,
      );
      return append(header, "name=", capture(inInstance, request.materializedViewName));
    },
    floor: ({ tableName, appProfileId }) =>
      readAll(tableName) | readAll(appProfileId)
        ? `table_name=${tableName}&app_profile_id=${appProfileId}`
        : undefined,
  },
  {
    title: "GetFolder",
    matches: true,
    request: (root, id) => ({
      name: flat(`projects/_/${root}buckets/${id()}-${id()}/folders/${id()}`),
    }),
    ours: getFolderRoutingHeader,
    google: googleHeader("@google-cloud/storage-control", "StorageControlClient", "getFolder"),
    regExp: ({ name }) => append("", "bucket=", capture(inBucket, name)),
    floor: ({ name }) => (readAll(name) ? `bucket=${name}` : undefined),
  },
  {
    title: "GetTable",
    matches: false,
    request: (_, id) => ({
      name: flat(`projects/${id()}-${id()}/instances/${id()}/tables/${id()}`),
    }),
    ours: getTableRoutingHeader,
    google: googleHeader("@google-cloud/bigtable", "BigtableTableAdminClient", "getTable"),
    regExp: ({ name }) => append("", "name=", capture(anything, name)),
    floor: ({ name }) => (readAll(name) ? `name=${name}` : undefined),
  },
];

async function compare(rpc: Rpc, requests: Request[]): Promise<Record<string, string | number>> {
  for (const request of requests) {
    assert.equal(rpc.ours(request), rpc.google(request) || undefined);
    assert.equal(rpc.ours(request), rpc.regExp(request) || undefined);
  }
  const ns = await medians<Way>(201, {
    ours: nanosecondsPerCall(rpc.ours, requests, 4),
    google: nanosecondsPerCall(rpc.google, requests, 4),
    regExp: nanosecondsPerCall(rpc.regExp, requests, 4),
    floor: nanosecondsPerCall(rpc.floor, requests, 4),
  });
  return {
    "ours, ns": ns.ours,
    "faster than Google": times(ns.google / ns.ours),
    "faster than RegExp": times(ns.regExp / ns.ours),
    "time over floor": times(ns.ours / ns.floor),
  };
}

export async function benchHeaders(): Promise<void> {
  const rows = [];
  for (const { title, matches, ids } of valueKinds) {
    for (const rpc of rpcs.filter((rpc) => matches || rpc.matches)) {
      const id = ids();
      const requests = Array.from({ length: 1024 }, () => rpc.request(matches ? "" : "x-", id));
      assert.equal(new Set(requests.map((request) => JSON.stringify(request))).size, 1024);
      rows.push({ values: title, RPC: rpc.title, ...(await compare(rpc, requests)) });
    }
  }
  printTable("Header functions", rows);
}

export async function benchLength(): Promise<void> {
  const rows = [];
  for (const length of [100, 1000, 10_000, 100_000, 1_000_000, 4_000_000]) {
    const perCharacter = (
      header: HeaderFunction<Request>,
      unit: string,
      end = "",
    ): (() => number) => {
      const name = flat(
        `${"projects/p/instances/i/tables/".padEnd(length - end.length, unit)}${end}`,
      );
      const perCall = nanosecondsPerCall(header, [{ name, tableName: name }], 4_000_000 / length);
      return () => perCall() / length;
    };
    const ns = await medians(7, {
      "ReadRows, plain": perCharacter(readRowsRoutingHeader, "a"),
      "ReadRows, escaped": perCharacter(readRowsRoutingHeader, "café 1"),
      "ReadRows, 40% brackets": perCharacter(readRowsRoutingHeader, "a-(1)"),
      "ReadRows, no match at the end": perCharacter(readRowsRoutingHeader, "a", "/"),
      "GetTable, many slashes": perCharacter(getTableRoutingHeader, "abc/"),
    });
    const cells = Object.entries(ns).map(([name, value]) => [name, value.toFixed(1)]);
    rows.push({ characters: length, ...Object.fromEntries(cells) });
  }
  printTable("Nanoseconds per character", rows);
}
