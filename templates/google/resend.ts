import { ConnectError, type Interceptor, type StreamRequest } from "@connectrpc/connect";
import { unlessAborted } from "./timeout.js";

/** A server that renews a connection refuses the calls on their way, and has not run them. */
export const resendIfRefused: Interceptor = (next) => async (given) => {
  // What a caller streams is gone once it has been sent.
  if (given.stream && given.method.methodKind !== "server_streaming") return next(given);
  const request = given.stream ? await unlessAborted(repeatable(given), given.signal) : given;
  try {
    return await next(request);
  } catch (error) {
    const { rawMessage, metadata } = ConnectError.from(error);
    // With a status, the words are the server's own, and it may have run the call.
    if (rawMessage.includes("REFUSED_STREAM") && !metadata.has("grpc-status")) return next(request);
    throw error;
  }
};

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
