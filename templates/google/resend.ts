import { ConnectError, type Interceptor, type StreamRequest } from "@connectrpc/connect";
import type { SessionManager } from "./http2-types.js";
import { unlessAborted } from "./timeout.js";

/** The errors of the streams that a server has refused. Connect keeps such an error as the cause. */
const refusals: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/**
 * A server that renews a connection refuses the calls on their way, and has not run them. Connect
 * 2.4.1 fails them, where gRPC sends them again: https://github.com/grpc/proposal/blob/master/A6-client-retries.md
 */
export const resendIfRefused: Interceptor = (next) => async (given) => {
  // What a caller streams is gone once it has been sent.
  if (given.stream && given.method.methodKind !== "server_streaming") return next(given);
  const request = given.stream ? await unlessAborted(repeatable(given), given.signal) : given;
  try {
    return await next(request);
  } catch (error) {
    if (refusals.has(Object(ConnectError.from(error).cause))) return next(request);
    throw error;
  }
};

/** A call counts as refused only by a reset that comes before anything of a response. */
export function notingRefusals(manager: SessionManager): SessionManager {
  return {
    authority: manager.authority,
    notifyResponseByteRead: (stream) => manager.notifyResponseByteRead(stream),
    async request(...args) {
      const stream = await manager.request(...args);
      const note = (error: Error & { code?: string }): void => {
        // 7 is REFUSED_STREAM. A stream also takes on the code with which its whole session fails.
        if (stream.rstCode === 7 && error.code === "ERR_HTTP2_STREAM_ERROR") refusals.add(error);
      };
      return stream.once("error", note).once("response", () => stream.off("error", note));
    },
  };
}

/** Connect gives the request of a server stream as an iterable that can be read only once. */
async function repeatable(request: StreamRequest): Promise<StreamRequest> {
  const messages: (StreamRequest["message"] extends AsyncIterable<infer One> ? One : never)[] = [];
  for await (const message of request.message) messages.push(message);
  const message = {
    async *[Symbol.asyncIterator]() {
      yield* messages;
    },
  };
  return { ...request, message };
}
