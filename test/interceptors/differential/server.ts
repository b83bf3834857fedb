import { status } from "@grpc/grpc-js";
import { HEADER, serve } from "../server.js";

/** Does what the metadata `does` says. `headers` has each attempt's routing headers, by `run`. */
export async function startScriptedServer() {
  const headers = new Map();
  const handler =
    ({ requestStream, responseStream }) =>
    (call, callback) => {
      const { run, does } = call.metadata.getMap();
      const attempts = [...(headers.get(run) ?? []), call.metadata.get(HEADER)];
      headers.set(run, attempts);
      const fail = (code) => (responseStream ? call.emit("error", { code }) : callback({ code }));
      if (does === "fail at once") return fail(status.NOT_FOUND);
      if (does === "fail once" && attempts.length === 1) return fail(status.ABORTED);
      let count = 0;
      const receive = () => {
        count++;
        if (responseStream && does !== "be silent") call.write({ text: String(count) });
      };
      const finish = () => {
        if (does === "stall" || does === "be silent") return;
        if (does === "fail at the end") fail(status.DATA_LOSS);
        else if (responseStream) call.end();
        else callback(null, { count, text: String(count) });
      };
      if (requestStream) return call.on("data", receive).on("end", finish);
      receive();
      finish();
    };
  return { headers, ...(await serve(handler)) };
}
