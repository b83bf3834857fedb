import assert from "node:assert/strict";
import { upperFirst } from "../src/support/casing.js";
import { baselinePlugin } from "./baseline.js";
import { bigtable, importGenerated, type Service } from "./generate.js";
import { googleHeader } from "./google-client.js";
import { type HeaderFunction, medians, nanosecondsPerCall, printTable, times } from "./measure.js";
import { type Request, type RpcName, simple, tuned } from "./regexps.js";
import { flat, type NextId, plainIds, type ValueKind, valueKinds } from "./values.js";

interface Rpc {
  name: RpcName;
  service: Service;
  googlePackage: string;
  request(kind: ValueKind, id: NextId): Request;
}

function tableName({ mismatch = "", oddId }: ValueKind, id: NextId): string {
  return flat(`projects/${id()}-${id()}/${mismatch}instances/${oddId ?? id()}/tables/${id()}`);
}

const rpcs: Rpc[] = [
  {
    name: "readRows",
    service: bigtable,
    googlePackage: "@google-cloud/bigtable",
    request: (kind, id) => ({ tableName: tableName(kind, id), appProfileId: flat(id()) }),
  },
  {
    name: "getFolder",
    service: { proto: "google/storage/control/v2/storage_control.proto", name: "StorageControl" },
    googlePackage: "@google-cloud/storage-control",
    request: ({ mismatch = "", oddId }, id) => ({
      name: flat(`projects/${oddId ?? "_"}/${mismatch}buckets/${id()}-${id()}/folders/${id()}`),
    }),
  },
  {
    name: "getTable",
    service: {
      proto: "google/bigtable/admin/v2/bigtable_table_admin.proto",
      name: "BigtableTableAdmin",
    },
    googlePackage: "@google-cloud/bigtable",
    request: (kind, id) => ({ name: tableName(kind, id) }),
  },
];

const firestore = {
  service: { proto: "google/firestore/v1/firestore.proto", name: "Firestore" },
  googlePackage: "@google-cloud/firestore",
};
const defaultDatabase = (id: NextId): string => `projects/${id()}-${id()}/databases/(default)`;
const firestoreRpcs: Rpc[] = [
  { ...firestore, name: "commit", request: (_, id) => ({ database: flat(defaultDatabase(id)) }) },
  {
    ...firestore,
    name: "getDocument",
    request: (_, id) => ({ name: flat(`${defaultDatabase(id)}/documents/${id()}/${id()}`) }),
  },
];

async function generatedFunction(
  { name, service }: Rpc,
  plugin?: string,
): Promise<HeaderFunction<Request>> {
  const header = (await importGenerated(service, "", plugin))[`${name}RoutingHeader`];
  assert.ok(header);
  return header;
}

/** Gives a function that measures one row. The rows of an RPC share its code, as a program's calls do. */
async function comparisonOf(
  rpc: Rpc,
): Promise<(kind: ValueKind) => Promise<Record<string, string | number>>> {
  const baseline = baselinePlugin();
  const ours = await generatedFunction(rpc);
  const released = baseline === undefined ? undefined : await generatedFunction(rpc, baseline);
  const google = googleHeader<Request>(rpc.googlePackage, `${rpc.service.name}Client`, rpc.name);

  return async (kind) => {
    const id = kind.ids();
    const requests = Array.from({ length: 1024 }, () => rpc.request(kind, id));
    assert.equal(new Set(requests.map((request) => JSON.stringify(request))).size, 1024);
    for (const request of requests) {
      const header = ours(request) ?? "";
      assert.equal(header, simple[rpc.name](request));
      assert.equal(header, tuned[rpc.name](request));
      // Google's client leaves brackets as they are.
      assert.equal(header, google(request)?.replaceAll("(", "%28").replaceAll(")", "%29"));
    }
    const ns = await medians(201, {
      ours: nanosecondsPerCall(ours, requests, 4),
      google: nanosecondsPerCall(google, requests, 4),
      simple: nanosecondsPerCall(simple[rpc.name], requests, 4),
      tuned: nanosecondsPerCall(tuned[rpc.name], requests, 4),
      baseline: released ? nanosecondsPerCall(released, requests, 4) : () => 0,
    });
    return {
      Values: kind.title,
      RPC: upperFirst(rpc.name),
      "Time, ns": ns.ours,
      "Time over the RegExp's": (ns.ours / Math.min(ns.simple, ns.tuned)).toFixed(2),
      "Time over Google's": (ns.ours / ns.google).toFixed(2),
      ...(released && { "Time over the baseline's": times(ns.ours / ns.baseline) }),
    };
  };
}

export async function benchHeaders(): Promise<void> {
  const rows = [];
  const comparisons = await Promise.all(rpcs.map(comparisonOf));
  for (const kind of valueKinds) {
    for (const compare of comparisons) rows.push(await compare(kind));
  }
  for (const rpc of firestoreRpcs) {
    const compare = await comparisonOf(rpc);
    rows.push(await compare({ title: "the default database", ids: plainIds }));
  }
  printTable("Header functions", rows);
}
