import { promisify } from "node:util";
import { Server, ServerCredentials, status } from "@grpc/grpc-js";
import { definitions } from "./example-services.js";

export const HEADER = "x-goog-request-params";

/** A real gRPC server on a loopback port. It records each call, and echoes what it is sent. */
export async function startServer(credentials, state = {}) {
  Object.assign(state, { calls: [], stalls: false, delay: 0 });
  const handler =
    ({ path, requestStream, responseStream }) =>
    (call, callback) => {
      const record = { headers: call.metadata.get(HEADER), metadata: call.metadata.getMap() };
      const messages = [];
      state.calls.push({ ...record, messages, call });
      // As Google's server does.
      if (path.endsWith("/WriteObject") && !String(record.headers).startsWith("bucket=")) {
        return callback({ code: status.INVALID_ARGUMENT, details: "no bucket in the header" });
      }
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
        call
          .on("data", receive)
          .on("end", state.delay ? () => setTimeout(finish, state.delay) : finish);
      }
    };

  return Object.assign(state, await serve(handler, credentials));
}

/** Serves every method of the test services with what `handler` makes for it. */
export async function serve(handler, credentials = ServerCredentials.createInsecure()) {
  const server = new Server();
  for (const service of Object.values(definitions).filter((type) => !("format" in type))) {
    const handlers = Object.entries(service).map(([name, method]) => [name, handler(method)]);
    server.addService(service, Object.fromEntries(handlers));
  }
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind("127.0.0.1:0", credentials);
  return { address: `127.0.0.1:${port}`, stop: () => server.forceShutdown() };
}
