import { library } from "../support/client-libraries.js";
import { definitions } from "../support/example-services.js";

const { makeClientConstructor } = library("@grpc/grpc-js");

const ignore = () => {};

/** A bidi call without the adapter's promises between a write and a cancel. */
export const open = {
  "grpc-js"(f, does, interceptors = [f.ours]) {
    const Stub = makeClientConstructor(definitions["shop.v1.Shop"], "Shop");
    const stub = new Stub("", null, { channelOverride: f.connection.channel, interceptors });
    const call = stub.SyncBooks(f.options(does).metadata).on("error", ignore).resume();
    return {
      call,
      write: (message) => new Promise((resolve) => call.write(message, resolve)),
      end: () => call.end(),
      cancel: () => call.cancel(),
      status: new Promise((resolve) => call.on("status", resolve)),
    };
  },
  "protobuf-ts"(f, does, interceptors = [f.ours]) {
    const controller = new AbortController();
    const options = { meta: f.entries(does), abort: controller.signal };
    const call = f.connection.stubOf("Shop", interceptors).syncBooks(options);
    return {
      call,
      write: (message) => call.requests.send(message),
      end: () => call.requests.complete(),
      cancel: () => controller.abort("the reason"),
      status: call.status.catch((error) => error),
    };
  },
};
