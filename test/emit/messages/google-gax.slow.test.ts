import { join } from "node:path";
import { protos } from "@google-cloud/storage-control";
import { expect, test } from "vitest";
import { loadFile } from "../../support/compile.js";
import { googleProtos, pluginFlag, protoc } from "../../support/tools.js";
import { typeErrors, withNodeTypes } from "../../support/type-check.js";
import { mustRun, workspace } from "../../support/workspace.js";

test("messages=protobufjs takes the messages and types of Google's own client", () => {
  const file = "google/storage/control/v2/storage_control";
  const dir = workspace({ "gen/.keep": "" });
  const out = "--routing_out=messages=protobufjs:gen";
  mustRun(dir, [protoc, `-I${googleProtos}`, pluginFlag, out, `${file}.proto`]);
  const module = `gen/${file}-StorageControl_routing`;
  const header = loadFile(join(dir, module)).updateAnywhereCacheRoutingHeader;

  const Request = protos.google.storage.control.v2.UpdateAnywhereCacheRequest;
  const request = new Request({ anywhereCache: { name: "projects/_/buckets/b/anywhereCaches/c" } });
  expect(header(Request.decode(Request.encode(request).finish()))).toBe(
    "bucket=projects%2F_%2Fbuckets%2Fb",
  );
  expect(header(new Request())).toBeUndefined();

  const consumer = `
    import type { protos } from "@google-cloud/storage-control";
    import { updateAnywhereCacheRoutingHeader } from "./${module}.js";
    declare const request: protos.google.storage.control.v2.IUpdateAnywhereCacheRequest;
    updateAnywhereCacheRoutingHeader(request);`;
  expect(typeErrors(dir, { "consumer.ts": consumer }, withNodeTypes)).toEqual([]);
});
