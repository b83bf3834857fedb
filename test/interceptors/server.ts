import { promisify } from "node:util";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { definitions, services } from "./services.js";

export const HEADER = "x-goog-request-params";

/** A real gRPC server on a loopback port. It records each call, and echoes what it is sent. */
export async function startServer() {
  const state = { calls: [], stalls: false };
  const handler =
    ({ requestStream, responseStream }) =>
    (call, callback) => {
      const record = { headers: call.metadata.get(HEADER), metadata: call.metadata.getMap() };
      const messages = [];
      state.calls.push({ ...record, messages, call });
      const receive = (message) => {
        messages.push(message);
        if (responseStream) call.write(message);
      };
      const finish = () =>
        responseStream ? call.end() : callback(null, { ...messages[0], count: messages.length });
      if (!requestStream) {
        receive(call.request);
        finish();
      } else if (!state.stalls) {
        call.on("data", receive).on("end", finish);
      }
    };

  const server = new Server();
  for (const { typeName } of Object.values(services)) {
    const methods = Object.entries(definitions[typeName]);
    server.addService(
      definitions[typeName],
      Object.fromEntries(methods.map(([name, method]) => [name, handler(method)])),
    );
  }
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind("127.0.0.1:0", ServerCredentials.createInsecure());
  return Object.assign(state, { address: `127.0.0.1:${port}`, stop: () => server.forceShutdown() });
}
