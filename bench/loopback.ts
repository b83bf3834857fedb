import assert from "node:assert/strict";
import { promisify } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { loadSync, type ServiceDefinition } from "@grpc/proto-loader";
import { HEADER } from "../templates/routes.js";
import { googleProtos } from "../test/support/tools.js";
import { bigtable, importGenerated } from "./generate.js";
import { medians, printTable, times } from "./measure.js";
import { mutateRowRequests } from "./values.js";

/** A real unary call through grpc-js, whose interceptor costs most, to a server in this process. */
export async function benchLoopback(): Promise<void> {
  const definitions = loadSync(bigtable.proto, { includeDirs: [googleProtos] });
  const { MutateRow: method } = definitions["google.bigtable.v2.Bigtable"] as ServiceDefinition;
  assert.ok(method);
  let hadHeader = false;
  const mutateRow: grpc.handleUnaryCall<object, object> = ({ metadata }, respond) => {
    hadHeader = metadata.get(HEADER).length > 0;
    respond(null, {});
  };
  const server = new grpc.Server();
  server.addService({ mutateRow: method }, { mutateRow });
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind("127.0.0.1:0", grpc.ServerCredentials.createInsecure());
  const client = new grpc.Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure());

  const { path, requestSerialize, responseDeserialize } = method;
  const messages = mutateRowRequests().slice(0, 5);
  const timeWith = (interceptors: grpc.Interceptor[]) => async (): Promise<number> => {
    const start = performance.now();
    for (const message of messages) {
      const error = await new Promise((done) =>
        client.makeUnaryRequest(
          path,
          requestSerialize,
          responseDeserialize,
          message,
          { interceptors },
          done,
        ),
      );
      assert.ifError(error);
    }
    assert.equal(hadHeader, interceptors.length > 0);
    return ((performance.now() - start) * 1e3) / messages.length;
  };
  const module = await importGenerated(bigtable, "interceptor=grpc-js");
  const { routed, plain } = await medians(4001, {
    routed: timeWith([module.BigtableRoutingInterceptor as never]),
    plain: timeWith([]),
  });
  client.close();
  server.forceShutdown();
  printTable("A unary call on loopback", [
    { "With the interceptor, µs": routed, "Without, µs": plain, Ratio: times(routed / plain) },
  ]);
}
