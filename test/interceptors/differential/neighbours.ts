import { Code, ConnectError } from "@connectrpc/connect";
import { InterceptingCall, Metadata, status } from "@grpc/grpc-js";
import {
  ClientStreamingCall,
  DuplexStreamingCall,
  RpcError,
  RpcOutputStreamController,
  ServerStreamingCall,
  UnaryCall,
} from "@protobuf-ts/runtime-rpc";
import { ClientError } from "nice-grpc";

// Interceptors as people write them, in each library's terms. `pause` gives a promise.

const broken = () => {
  throw new Error("a neighbour threw");
};

async function* slowly(messages, pause) {
  for await (const message of messages) {
    await pause();
    yield message;
  }
}

const connect = {
  delayStart: (pause) => (next) => (request) => pause().then(() => next(request)),
  delayMessage: (pause) => (next) => (request) =>
    next(request.stream ? { ...request, message: slowly(request.message, pause) } : request),
  retry: () => (next) => (request) =>
    request.stream ? next(request) : next(request).catch(() => next(request)),
  fail: () => () => () => Promise.reject(new ConnectError("denied", Code.PermissionDenied)),
  throw: () => () => broken,
};

const requester = (methods) => (options, nextCall) =>
  new InterceptingCall(nextCall(options), methods);

function grpcJsRetry(options, nextCall) {
  const { requestStream, responseStream } = options.method_definition;
  if (requestStream || responseStream) return new InterceptingCall(nextCall(options));
  let request;
  let deliver;
  const again = (metadata, finish) => {
    const call = nextCall(options);
    let response;
    call.start(metadata, {
      onReceiveMessage: (message) => (response = message),
      onReceiveStatus: (result) => finish(response, result),
    });
    call.sendMessage(request);
    call.halfClose();
  };
  return new InterceptingCall(nextCall(options), {
    sendMessage(message, next) {
      request = message;
      next(message);
    },
    start: (metadata, _, next) =>
      next(metadata, {
        onReceiveMessage: (first, next) => (deliver = (message = first) => next(message)),
        onReceiveStatus(result, next) {
          const finish = (message, last) => {
            deliver(message);
            next(last);
          };
          if (result.code === status.ABORTED) again(metadata, finish);
          else finish(undefined, result);
        },
      }),
  });
}

const grpcJs = {
  delayStart: (pause) =>
    requester({
      start: (metadata, listener, next) => pause().then(() => next(metadata, listener)),
    }),
  delayMessage: (pause) =>
    requester({ sendMessage: (message, next) => pause().then(() => next(message)) }),
  retry: () => grpcJsRetry,
  fail: () =>
    requester({
      start(_, listener) {
        const denied = { code: status.PERMISSION_DENIED, details: "", metadata: new Metadata() };
        listener.onReceiveMessage(null);
        listener.onReceiveStatus(denied);
      },
    }),
  throw: () => broken,
};

const niceGrpc = {
  delayStart: (pause) =>
    async function* (call, options) {
      await pause();
      return yield* call.next(call.request, options);
    },
  delayMessage: (pause) => (call, options) =>
    call.next(call.requestStream ? slowly(call.request, pause) : call.request, options),
  retry: () =>
    async function* (call, options) {
      try {
        return yield* call.next(call.request, options);
      } catch (error) {
        if (call.requestStream || error.code !== status.ABORTED) throw error;
        return yield* call.next(call.request, options);
      }
    },
  fail: () => (call) => {
    throw new ClientError(call.method.path, status.PERMISSION_DENIED, "denied");
  },
  throw: () => broken,
};

function handled(promise) {
  promise.catch(() => {});
  return promise;
}

/** An interceptor of unary calls, from a function that gives a promise of the finished call. */
const unary = (finish) => ({
  interceptUnary(next, method, input, options) {
    const finished = finish(async () => await next(method, input, options));
    const parts = ["headers", "response", "status", "trailers"].map((name) =>
      handled(finished.then((call) => call[name])),
    );
    return new UnaryCall(method, options.meta ?? {}, input, ...parts);
  },
});

const slowRequests = (pause) => (next, method, options) => {
  const call = next(method, options);
  const { requests } = call;
  const send = (message) => pause().then(() => requests.send(message));
  return Object.assign(call, { requests: { send, complete: () => requests.complete() } });
};

/** A call that has failed before anybody can listen to it. */
const denied = (Call, isStream) => (_, method) => {
  const error = new RpcError("denied", "PERMISSION_DENIED");
  const part = handled(Promise.reject(error));
  const responses = new RpcOutputStreamController();
  responses.notifyError(error);
  const requests = { send: async () => {}, complete: async () => {} };
  return new Call(method, {}, requests, part, isStream ? responses : part, part, part);
};

const protobufTs = {
  delayStart: (pause) => unary((call) => pause().then(call)),
  delayMessage: (pause) => ({
    interceptClientStreaming: slowRequests(pause),
    interceptDuplex: slowRequests(pause),
  }),
  retry: () => unary((call) => call().catch(call)),
  fail: () => ({
    interceptUnary: denied(UnaryCall, false),
    interceptServerStreaming: denied(ServerStreamingCall, true),
    interceptClientStreaming: denied(ClientStreamingCall, false),
    interceptDuplex: denied(DuplexStreamingCall, true),
  }),
  throw: () => ({
    interceptUnary: broken,
    interceptServerStreaming: broken,
    interceptClientStreaming: broken,
    interceptDuplex: broken,
  }),
};

export const neighbours = {
  connect,
  "grpc-js": grpcJs,
  "nice-grpc": niceGrpc,
  "protobuf-ts": protobufTs,
};
