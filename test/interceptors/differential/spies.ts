import { library } from "../../support/client-libraries.js";
import { HEADER } from "../../support/grpc-server.js";
import { asyncContext, everyKind } from "./neighbours.js";

const { InterceptingCall } = library("@grpc/grpc-js");

// For each library, an interceptor that changes nothing and tells `see(what, value)` of everything.
// What goes out comes with its async context. What comes in has that of a socket.

const outgoing = (see, event, value) => see("out", [event, asyncContext.getStore(), value]);
const others = (entries) =>
  [...entries].filter(([name]) => ![HEADER, "run", "grpc-timeout"].includes(name));

/** Times differ from run to run, and objects are compared by their kind. */
function describeOptions(options) {
  return Object.entries(options).map(([name, value]) => {
    if (name === "callOptions") return [name, describeOptions(value)];
    if (name === "meta" || name === "metadata") {
      return [name, others(Symbol.iterator in value ? value : Object.entries(value))];
    }
    if (value === undefined || typeof value === "string") return [name, value];
    return [name, typeof value === "number" ? Number.isFinite(value) : value.constructor?.name];
  });
}

const textOf = ({ name, parent }) => String(name ?? parent);

function spyOnStream(stream, see) {
  return {
    [Symbol.asyncIterator]() {
      const iterator = stream[Symbol.asyncIterator]();
      const next = async () => {
        const result = await iterator.next();
        outgoing(see, result.done ? "end" : "message", result.value && textOf(result.value));
        return result;
      };
      return {
        next,
        return: iterator.return?.bind(iterator),
        throw: iterator.throw?.bind(iterator),
      };
    },
  };
}

export const spies = {
  connect: (see) => (next) => (request) => {
    const { header, message, url, ...options } = request;
    outgoing(see, "call", [describeOptions(options), url, others(header)]);
    return next(request.stream ? { ...request, message: spyOnStream(message, see) } : request);
  },

  "grpc-js": (see) => (options, nextCall) => {
    outgoing(see, "call", describeOptions(options));
    const passOn = (event, describe) => (value, next) => {
      see("in", [event, describe(value)]);
      next(value);
    };
    return new InterceptingCall(nextCall(options), {
      start(metadata, _, next) {
        outgoing(see, "start", others(Object.entries(metadata.getMap())));
        next(metadata, {
          onReceiveMetadata: passOn("headers", (headers) => headers.getMap().stage),
          onReceiveMessage: passOn("message", (message) => message?.text),
          onReceiveStatus: passOn("status", ({ code }) => code),
        });
      },
      // A write that has to queue is passed on in the context of whatever frees the queue.
      sendMessage(message, next) {
        see("out", ["message", textOf(message)]);
        next(message);
      },
      halfClose(next) {
        see("out", ["end"]);
        next();
      },
    });
  },

  "nice-grpc": (see) =>
    async function* (call, options) {
      outgoing(see, "call", describeOptions(options));
      return yield* call.next(
        call.requestStream ? spyOnStream(call.request, see) : call.request,
        options,
      );
    },

  "protobuf-ts": (see) =>
    everyKind((next, options) => {
      const { interceptors, ...rest } = options;
      outgoing(see, "call", describeOptions(rest));
      const call = next(options);
      const { requests } = call;
      const send = (message) => {
        outgoing(see, "message", textOf(message));
        return requests.send(message);
      };
      const complete = () => {
        outgoing(see, "end");
        return requests.complete();
      };
      return requests ? Object.assign(call, { requests: { send, complete } }) : call;
    }),
};
