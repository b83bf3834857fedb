import { once } from "node:events";
import { join } from "node:path";
import { isConnect1, library } from "../support/client-libraries.js";
import { loadFile } from "../support/compile.js";
import { definitions, services } from "../support/example-services.js";

const { Code, createClient } = library("@connectrpc/connect");
const { createGrpcTransport, Http2SessionManager } = library("@connectrpc/connect-node");
const grpc = library("@grpc/grpc-js");
const { GrpcTransport } = library("@protobuf-ts/grpc-transport");
const nice = library("nice-grpc");

// Each real client behind one interface. `client(service, interceptors)` gives a function that
// makes a call and gives its responses. It takes a request, or an iterable of them, and
// `{ metadata, signal, timeout, read, see }`. `read` takes each response in place of the result, and
// stops the reading by returning "stop". `see(what, value)` is told all else that the caller can see.
//
// The two stacks that are `written` to also take the `callOptions` of grpc-js, and `around`, which
// is given each write to run.

const lowerFirst = (name) => name[0].toLowerCase() + name.slice(1);
const plainOneof = (_, member, value) => ({ [member]: value });
const methodOf = (service, name) => definitions[services[service].typeName][name];
const loaded = new Map();
function load(dir, service, suffix) {
  const path = join(dir, "gen", services[service].file + suffix);
  if (!loaded.has(path)) loaded.set(path, loadFile(path));
  return loaded.get(path);
}

const ignore = () => {};
const atOnce = (write) => write();

async function responsesOf(result, read) {
  const responses = [];
  for await (const response of Symbol.asyncIterator in result ? result : [result]) {
    if (!read) responses.push(response);
    else if (read(response) === "stop") break;
  }
  return responses;
}

const connect = {
  name: "connect",
  service: (dir, name) => load(dir, name, isConnect1 ? "_connect.ts" : "_pb.ts")[name],
  oneof: (name, member, value) => ({ [name]: { case: member, value } }),
  metadata: (entries) => new Headers(entries),
  entries: (metadata) => Object.fromEntries(metadata),
  endings: { cancel: { code: Code.Canceled }, deadline: { code: Code.DeadlineExceeded } },
  open(dir, address) {
    const baseUrl = `http://${address}`;
    const sessionManager = new Http2SessionManager(baseUrl);
    const client = (service, interceptors) => {
      const transport = createGrpcTransport({
        baseUrl,
        sessionManager,
        interceptors,
        httpVersion: "2",
      });
      const stub = createClient(connect.service(dir, service), transport);
      return (method, input, { metadata, signal, timeout, read, see = ignore } = {}) =>
        responsesOf(
          stub[lowerFirst(method)](input, {
            headers: metadata,
            signal,
            timeoutMs: timeout,
            onHeader: (headers) => see("headers", headers.get("stage")),
            onTrailer: (trailers) => see("trailers", trailers.get("stage")),
          }),
          read,
        );
    };
    return { client, close: () => sessionManager.abort() };
  },
};

async function writeAll(call, requests, { around = atOnce, see = ignore }) {
  for await (const request of requests) {
    if (!around(() => call.write(request, () => see("written")))) await once(call, "drain");
  }
  around(() => call.end());
}

const grpcJs = {
  name: "grpc-js",
  written: true,
  oneof: plainOneof,
  metadata: (entries) => grpc.Metadata.fromHttp2Headers(entries),
  entries: (metadata) => metadata.getMap(),
  endings: {
    cancel: { code: grpc.status.CANCELLED },
    deadline: { code: grpc.status.DEADLINE_EXCEEDED },
  },
  open(_, address) {
    const channel = new grpc.Channel(address, grpc.credentials.createInsecure(), {});
    const client = (service, interceptors) => {
      const Stub = grpc.makeClientConstructor(definitions[services[service].typeName], service);
      const stub = new Stub("", null, { channelOverride: channel, interceptors });
      return (method, input, options = {}) =>
        new Promise((resolve, reject) => {
          const { metadata = new grpc.Metadata(), signal, timeout, read, see = ignore } = options;
          const { requestStream, responseStream } = methodOf(service, method);
          const call = stub[method](
            ...(requestStream ? [] : [input]),
            metadata,
            { deadline: timeout && Date.now() + timeout, ...options.callOptions },
            ...(responseStream
              ? []
              : [
                  (error, value) =>
                    error ? reject(error) : resolve(responsesOf(Promise.resolve(value), read)),
                ]),
          );
          signal?.addEventListener("abort", () => call.cancel());
          call.on("metadata", (headers) => see("headers", headers.getMap().stage));
          call.on("status", ({ metadata }) => see("trailers", metadata.getMap().stage));
          if (responseStream) responsesOf(call, read).then(resolve, reject);
          if (!requestStream) return;
          writeAll(call, input, options).catch((error) => {
            reject(error);
            call.cancel();
          });
        });
    };
    return { client, channel, close: () => channel.close() };
  },
};

/** A signal that also aborts in time. */
function timed(signal, milliseconds) {
  if (milliseconds === undefined) return signal;
  const controller = new AbortController();
  const abort = () => controller.abort();
  setTimeout(abort, milliseconds).unref();
  signal?.addEventListener("abort", abort);
  return controller.signal;
}

const niceGrpc = {
  name: "nice-grpc",
  oneof: plainOneof,
  metadata: (entries) => nice.Metadata(entries),
  entries: (metadata) => Object.fromEntries(Array.from(metadata, ([key, [value]]) => [key, value])),
  // nice-grpc has no deadline of its own, but a signal that aborts in time.
  endings: { cancel: { name: "AbortError" }, deadline: { name: "AbortError" } },
  open(dir, address) {
    const channel = nice.createChannel(address);
    const client = (service, interceptors) => {
      const stub = interceptors
        .reduce((factory, middleware) => factory.use(middleware), nice.createClientFactory())
        .create(load(dir, service, ".ts")[`${service}Definition`], channel);
      return (method, input, { timeout, signal, read, see = ignore, ...others } = {}) =>
        responsesOf(
          stub[lowerFirst(method)](input, {
            ...others,
            signal: timed(signal, timeout),
            onHeader: (headers) => see("headers", headers.get("stage")),
            onTrailer: (trailers) => see("trailers", trailers.get("stage")),
          }),
          read,
        );
    };
    return { client, close: () => channel.close() };
  },
};

const protobufTs = {
  name: "protobuf-ts",
  written: true,
  oneof: (name, member, value) => ({ [name]: { oneofKind: member, [member]: value } }),
  metadata: (entries) => ({ ...entries }),
  entries: (metadata) => metadata,
  endings: { cancel: { code: "CANCELLED" }, deadline: { code: "DEADLINE_EXCEEDED" } },
  open(dir, host) {
    const channelCredentials = grpc.credentials.createInsecure();
    const clientOptions = { channelOverride: new grpc.Channel(host, channelCredentials, {}) };
    const stubOf = (service, interceptors, meta = {}) =>
      new (load(dir, service, ".client.ts")[`${service}Client`])(
        new GrpcTransport({ host, channelCredentials, clientOptions, interceptors, meta }),
      );
    const client = (...settings) => {
      const stub = stubOf(...settings);
      return (method, input, given = {}) =>
        new Promise((resolve, reject) => {
          const { metadata, signal, read, see = ignore, around = atOnce, ...others } = given;
          const { I, clientStreaming } = stub.methods.find(({ name }) => name === method);
          const options = { ...(metadata && { meta: metadata }), abort: signal, ...others };
          const call = stub[lowerFirst(method)](
            ...(clientStreaming ? [] : [I.create(input)]),
            options,
          );
          for (const part of ["headers", "trailers"]) {
            call[part].then(({ stage }) => see(part, stage), ignore);
          }
          call.responses?.onMessage(({ text }) => see("heard", text));
          call.responses?.onError(({ code }) => see("heard", code));
          call.responses?.onComplete(() => see("heard", "complete"));
          Promise.all([responsesOf(call.responses ?? call.response, read), call.status]).then(
            ([responses]) => resolve(responses),
            reject,
          );
          const sendAll = async () => {
            for await (const request of input) {
              await around(() => call.requests.send(I.create(request)));
              see("written");
            }
            await around(() => call.requests.complete());
          };
          if (clientStreaming) sendAll().catch(reject);
        });
    };
    return { client, stubOf, close: () => clientOptions.channelOverride.close() };
  },
};

export const stacks = [connect, grpcJs, niceGrpc, protobufTs];
