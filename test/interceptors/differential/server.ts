import { Client, credentials, Metadata, status } from "@grpc/grpc-js";
import { HEADER, serve } from "../../support/grpc-server.js";

const stage = (name) => Metadata.fromHttp2Headers({ stage: name });

/** Does what the metadata `does` says. `attempts` has all that it saw of each call, by `run`. */
export async function startScriptedServer() {
  const attempts = new Map();
  let onParent;
  const handler =
    ({ path, requestStream, responseStream }) =>
    (call, callback) => {
      if (path.endsWith("/Chat")) return onParent(call);
      const { run, does, [HEADER]: _, ...metadata } = call.metadata.getMap();
      const seen = {
        header: call.metadata.get(HEADER),
        metadata,
        authority: call.getHost(),
        deadline: Number(call.getDeadline()),
        messages: [],
        ending: "open",
      };
      attempts.set(run, [...(attempts.get(run) ?? []), seen]);
      const endBy = (ending) => {
        if (seen.ending === "open") seen.ending = ending;
      };
      call.on("cancelled", () => endBy("cancel"));

      const fail = (code) => {
        endBy("status");
        const error = { code, metadata: stage("failure") };
        return responseStream ? call.emit("error", error) : callback(error);
      };
      if (does === "fail at once") return fail(status.NOT_FOUND);
      if (does === "fail once" && attempts.get(run).length === 1) {
        if (!requestStream) return fail(status.ABORTED);
        return call.resume().on("end", () => fail(status.ABORTED));
      }
      if (does !== "be silent" && does !== "be slow") call.sendMetadata(stage("headers"));
      const receive = (message) => {
        seen.messages.push(message);
        if (responseStream && does !== "be silent") call.write({ text: `${seen.messages.length}` });
      };
      const succeed = () => {
        const count = seen.messages.length;
        endBy("status");
        if (responseStream) call.end(stage("trailers"));
        else callback(null, { count, text: String(count) }, stage("trailers"));
      };
      const finish = () => {
        if (does === "fail at the end") fail(status.DATA_LOSS);
        else if (does === "be slow") setTimeout(succeed, 120);
        else if (does !== "stall" && does !== "be silent") succeed();
      };
      if (requestStream) return call.on("data", receive).on("end", finish);
      receive(call.request);
      finish();
    };
  const server = await serve(handler);
  const client = new Client(server.address, credentials.createInsecure());

  /** A call as the server has it, and a way for its client to cancel it. */
  const openParent = (timeout) =>
    new Promise((resolve) => {
      const deadline = Date.now() + timeout;
      const call = client.makeBidiStreamRequest("/shop.v1.Shop/Chat", String, String, { deadline });
      call.on("error", () => {});
      onParent = (parent) => resolve({ parent, deadline, cancel: () => call.cancel() });
    });
  const stop = () => {
    client.close();
    server.stop();
  };
  return { attempts, openParent, address: server.address, stop };
}
