import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { bigtable, importGenerated } from "./generate.js";
import { medians, nanosecondsPerCall, printTable, times } from "./measure.js";
import { simple } from "./regexps.js";
import { mutateRowRequests } from "./values.js";

// These are the bodies that protoc-gen-js writes for the getters of `ReadRowsRequest`.
const { Message } = createRequire(import.meta.url)("google-protobuf");
class ReadRowsRequest extends Message {
  constructor(tableName: string, appProfileId: string) {
    super();
    Message.initialize(this, [], 0, -1, null, null);
    Message.setProto3StringField(this, 1, tableName);
    Message.setProto3StringField(this, 5, appProfileId);
  }
  getTableName(): string {
    return Message.getFieldWithDefault(this, 1, "");
  }
  getAppProfileId(): string {
    return Message.getFieldWithDefault(this, 5, "");
  }
  getAuthorizedViewName(): string {
    return Message.getFieldWithDefault(this, 9, "");
  }
  getMaterializedViewName(): string {
    return Message.getFieldWithDefault(this, 11, "");
  }
}

/** `ReadRows` with no option, on the requests of different libraries. */
export async function benchLibraries(): Promise<void> {
  const camel = mutateRowRequests();
  const contender = async (requests: unknown[]): Promise<() => number> => {
    // A module of its own, as in a program that has one library.
    const header = (await importGenerated(bigtable, "")).readRowsRoutingHeader;
    assert.ok(header);
    assert.deepEqual(requests.map(header), camel.map(simple.readRows));
    return nanosecondsPerCall(header, requests, 4);
  };
  const ns = await medians(401, {
    "camel case": await contender(camel),
    "snake case": await contender(
      camel.map((one) => ({ table_name: one.tableName, app_profile_id: one.appProfileId })),
    ),
    "google-protobuf": await contender(
      camel.map((one) => new ReadRowsRequest(one.tableName, one.appProfileId)),
    ),
  });
  printTable(
    "Requests of other libraries",
    Object.entries(ns).map(([request, time]) => ({
      Request: request,
      "Time, ns": time,
      "Over camel case": times(time / ns["camel case"]),
    })),
  );
}
