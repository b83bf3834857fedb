import { AsyncLocalStorage } from "node:async_hooks";
import { library } from "../../support/client-libraries.js";

const { Code, ConnectError } = library("@connectrpc/connect");
const { InterceptingCall, Metadata, status } = library("@grpc/grpc-js");
const {
  ClientStreamingCall,
  DuplexStreamingCall,
  RpcError,
  RpcOutputStreamController,
  ServerStreamingCall,
  UnaryCall,
} = library("@protobuf-ts/runtime-rpc");
const { ClientError, Metadata: NiceMetadata } = library("nice-grpc");

// Interceptors as people write them, in each library's terms. `pause` gives a promise. `retry` also
// retries a request stream if it is told that the stream can be iterated again.

export const asyncContext = new AsyncLocalStorage();
const elsewhere = (run) => asyncContext.run("neighbour", run);
const hour = 3_600_000;

const broken = () => {
  throw new Error("a neighbour threw");
};

const slowly = (messages, pause) => ({
  async *[Symbol.asyncIterator]() {
    for await (const message of messages) {
      await pause();
      yield message;
    }
  },
});

const connect = {
  delayStart: (pause) => (next) => (request) => pause().then(() => next(request)),
  delayMessage: (pause) => (next) => (request) =>
    next(request.stream ? { ...request, message: slowly(request.message, pause) } : request),
  retry: (_, reiterable) => (next) => (request) =>
    request.stream && !(reiterable && request.method.name !== "ListBooks")
      ? next(request)
      : next(request).catch((error) =>
          request.stream && error.code !== Code.Aborted ? Promise.reject(error) : next(request),
        ),
  changeContext: () => (next) => (request) => elsewhere(() => next(request)),
  changeOptions: () => (next) => (request) => {
    request.header.set("added", "1");
    return next({ ...request, url: request.url.replace("://", "://user@") });
  },
  extendDeadline: () => (next) => (request) => {
    request.header.set("grpc-timeout", "1H");
    return next(request);
  },
  fail: () => () => () => Promise.reject(new ConnectError("denied", Code.PermissionDenied)),
  throw: () => () => broken,
};

const requester = (methods) => (options, nextCall) =>
  new InterceptingCall(nextCall(options), methods);

const grpcJsRetry = (code) => (options, nextCall) => {
  const { requestStream, responseStream } = options.method_definition;
  if (responseStream) return new InterceptingCall(nextCall(options));
  const requests = [];
  let isWritten = !requestStream;
  let deliver;
  const again = (metadata, finish) => {
    const call = nextCall({ ...options, deadline: Date.now() + hour });
    let response;
    call.start(metadata, {
      onReceiveMessage: (message) => (response = message),
      onReceiveStatus: (result) => finish(response, result),
    });
    const send = ([request, ...rest]) => {
      if (request) call.sendMessageWithContext({ callback: () => send(rest) }, request);
      else call.halfClose();
    };
    send(requests);
  };
  return new InterceptingCall(nextCall(options), {
    sendMessage(message, next) {
      requests.push(message);
      next(message);
    },
    halfClose(next) {
      isWritten = true;
      next();
    },
    start: (metadata, _, next) =>
      next(metadata, {
        onReceiveMessage: (first, next) => (deliver = (message = first) => next(message)),
        onReceiveStatus(result, next) {
          const finish = (message, last) => {
            deliver(message);
            next(last);
          };
          if (result.code === code && isWritten) again(metadata, finish);
          else finish(undefined, result);
        },
      }),
  });
};

const grpcJs = {
  delayStart: (pause) =>
    requester({
      start: (metadata, listener, next) => pause().then(() => next(metadata, listener)),
    }),
  delayMessage: (pause) =>
    requester({ sendMessage: (message, next) => pause().then(() => next(message)) }),
  retry: () => grpcJsRetry(status.ABORTED),
  retryOnDeadline: () => grpcJsRetry(status.DEADLINE_EXCEEDED),
  changeContext: () =>
    requester({ start: (metadata, listener, next) => elsewhere(() => next(metadata, listener)) }),
  changeOptions: () => (options, nextCall) =>
    new InterceptingCall(nextCall({ ...options, host: "changed.test", added: 1 })),
  extendDeadline: () => (options, nextCall) =>
    new InterceptingCall(nextCall({ ...options, deadline: Date.now() + hour })),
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
  retry: (_, reiterable) =>
    async function* (call, options) {
      try {
        return yield* call.next(call.request, options);
      } catch (error) {
        if ((call.requestStream && !reiterable) || error.code !== status.ABORTED) throw error;
        return yield* call.next(call.request, options);
      }
    },
  changeContext: () =>
    async function* (call, options) {
      const responses = elsewhere(() => call.next(call.request, options));
      const next = () => elsewhere(() => responses.next());
      return yield* { [Symbol.asyncIterator]: () => ({ next, return: () => responses.return() }) };
    },
  changeOptions: () => (call, options) =>
    call.next(call.request, {
      ...options,
      metadata: NiceMetadata(options.metadata).set("added", "1"),
    }),
  // Its deadline is a signal, which this does not listen to.
  extendDeadline: () => (call, options) => call.next(call.request, { ...options, added: 1 }),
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

/** An interceptor of all four kinds of call, from a function of `next(options)` and the options. */
export function everyKind(intercept) {
  const single = (next, method, input, options) =>
    intercept((changed) => next(method, input, changed), options);
  const stream = (next, method, options) => intercept((changed) => next(method, changed), options);
  return {
    interceptUnary: single,
    interceptServerStreaming: single,
    interceptClientStreaming: stream,
    interceptDuplex: stream,
  };
}

const protobufTs = {
  changeContext: () => everyKind((next, options) => elsewhere(() => next(options))),
  changeOptions: () =>
    everyKind((next, options) => next({ ...options, meta: { ...options.meta, added: "1" } })),
  extendDeadline: () =>
    everyKind((next, options) =>
      next({ ...options, callOptions: { ...options.callOptions, deadline: Date.now() + hour } }),
    ),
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
  throw: () => everyKind(broken),
};

export const neighbours = {
  connect,
  "grpc-js": grpcJs,
  "nice-grpc": niceGrpc,
  "protobuf-ts": protobufTs,
};
