import assert from "node:assert/strict";
import { create, type DescMessage, fromBinary, toBinary } from "@bufbuild/protobuf";
import { describe } from "./descriptors.js";
import { bigtable, importGenerated, storage } from "./generate.js";
import { medians, nanosecondsPerCall, printTable, times } from "./measure.js";
import { plainIds } from "./values.js";

function schemaOf(proto: string, name: string): DescMessage {
  return describe([proto]).getMessage(name) ?? assert.fail(`no message ${name}`);
}

async function readRows(id: () => string): Promise<Record<"ours" | "other", number>> {
  const ours = (await importGenerated(bigtable, "messages=binary")).readRowsRoutingHeader;
  const ofMessage = (await importGenerated(bigtable, "")).readRowsRoutingHeader;
  const schema = schemaOf(bigtable.proto, "google.bigtable.v2.ReadRowsRequest");
  const requests = Array.from({ length: 1024 }, () => {
    const request = create(schema, {
      tableName: `projects/${id()}-${id()}/instances/${id()}/tables/${id()}`,
      appProfileId: id(),
      rows: { rowKeys: [Buffer.from(id())] },
      filter: { filter: { case: "cellsPerColumnLimitFilter", value: 1 } },
      rowsLimit: 1n,
    });
    return toBinary(schema, request);
  });
  const other = (bytes: Uint8Array): string | undefined => ofMessage?.(fromBinary(schema, bytes));
  assert(ours);
  for (const bytes of requests) assert.equal(ours(bytes), other(bytes));
  return medians(101, {
    ours: nanosecondsPerCall(ours, requests, 2),
    other: nanosecondsPerCall(other, requests, 2),
  });
}

async function writeObject(id: () => string): Promise<Record<"ours" | "other", number>> {
  const header = (await importGenerated(storage, "messages=binary")).writeObjectRoutingHeader;
  const schema = schemaOf(storage.proto, "google.storage.v2.WriteObjectRequest");
  assert(header);
  const timeWith = (size: number): (() => number) => {
    const requests = Array.from({ length: 16 }, () => {
      const resource = { bucket: `projects/_/buckets/${id()}`, name: id() };
      const request = create(schema, {
        firstMessage: { case: "writeObjectSpec", value: { resource } },
        ...(size > 0 && {
          data: { case: "checksummedData", value: { content: Buffer.alloc(size) } },
        }),
      });
      return toBinary(schema, request);
    });
    for (const bytes of requests) assert.match(header(bytes) ?? "", /^bucket=projects/);
    return nanosecondsPerCall(header, requests, 128);
  };
  return medians(101, { ours: timeWith(2 * 2 ** 20), other: timeWith(0) });
}

export async function benchBinary(): Promise<void> {
  const id = plainIds();
  const row = (work: string, against: string, ns: Record<"ours" | "other", number>) => ({
    work,
    "ours, ns": ns.ours,
    against,
    "its ns": ns.other,
    "our share of that": times(ns.ours / ns.other),
  });
  printTable("`messages=binary`", [
    row("`ReadRows`", "decoding with protobuf-es, then our function", await readRows(id)),
    row("`WriteObject` with 2 MiB", "`WriteObject` with no data", await writeObject(id)),
  ]);
}
