import { ConnectError, type Interceptor, type Transport } from "@connectrpc/connect";
import { createGrpcTransport, type GrpcTransportOptions } from "@connectrpc/connect-node";
import {
  type Auth,
  defaultAuth,
  endpointOf,
  type GoogleOptions,
  type GoogleService,
  notGenerated,
} from "./endpoint.js";

/** Options other than `auth` are Connect's. */
export type GoogleTransportOptions = Omit<GrpcTransportOptions, "baseUrl"> & GoogleOptions;

export function transportTo(
  services: GoogleService[],
  name: string,
  routingInterceptor: Interceptor,
  { baseUrl, auth, interceptors = [], ...others }: GoogleTransportOptions = {},
): Transport {
  const known = services.find((service) => service.name === name);
  if (known === undefined && baseUrl === undefined) throw notGenerated(name);
  const api = known ?? { name, host: "", scopes: [] };
  const endpoint = endpointOf(api, baseUrl);
  // Without TLS, a token that nobody asked for would go out in clear text.
  const usesDefaultAuth = auth === undefined && endpoint.isSecure;
  const authFor = usesDefaultAuth ? defaultAuthByService(services, api) : () => auth;
  const addHeaders = googleHeaders(authFor, endpoint.audience);
  // Without pings, a stream on a connection that has dropped in silence would wait for ever.
  const pingIntervalMs = others.pingIntervalMs ?? 5 * 60_000;
  const options = {
    // A connection that was idle for so long is not used again, and need not stay open.
    idleConnectionTimeoutMs: Math.min(pingIntervalMs, 15 * 60_000),
    ...others,
    baseUrl: endpoint.baseUrl,
    interceptors: [...interceptors, routingInterceptor, addHeaders, resendIfRefused],
    pingIntervalMs,
    // With its default of 10 MB, Node.js fails all other calls while large ones are under way.
    nodeOptions: { maxSessionMemory: Number.MAX_SAFE_INTEGER, ...others.nodeOptions },
  };
  return renewedAfterPause(() => createGrpcTransport(options), 0.8 * pingIntervalMs);
}

/**
 * Connect checks a connection that has been idle for its ping interval. If that closes meanwhile,
 * all later calls hang (connect-es issue 1746). So after a pause, calls go to a new transport. The
 * old one keeps its open streams, and then closes by its idle timer.
 */
function renewedAfterPause(connect: () => Transport, pauseMs: number): Transport {
  let transport = connect();
  let lastCall = Date.now();
  const current = (): Transport => {
    if (Date.now() - lastCall > pauseMs) transport = connect();
    lastCall = Date.now();
    return transport;
  };
  return {
    unary: (...args) => current().unary(...args),
    stream: (...args) => current().stream(...args),
  };
}

/** Each service on the host of `api` gets its own scopes. A mixin names another host. */
function defaultAuthByService(
  services: GoogleService[],
  api: GoogleService,
): (name: string) => Auth {
  const ofApi = defaultAuth(api);
  const byName = new Map([[api.name, ofApi]]);
  return (name) => {
    if (!byName.has(name)) {
      const own = services.find((service) => service.name === name && service.host === api.host);
      byName.set(name, own ? defaultAuth(own) : ofApi);
    }
    return byName.get(name) ?? ofApi;
  };
}

function googleHeaders(authFor: (name: string) => Auth | undefined, audience: string): Interceptor {
  return (next) => async (request) => {
    // A copy, so that a retry does not take the old token for a header of the caller's.
    const header = new Headers(request.header);
    // Google is reported to refuse Connect's own type, application/grpc+proto.
    header.set("content-type", "application/grpc");
    // Tokens expire, so this asks on every call. The library renews a token only when it must.
    const ofAuth = authFor(request.service.typeName)?.getRequestHeaders(audience);
    new Headers(await unlessAborted(ofAuth, request.signal)).forEach((value, name) => {
      if (!header.has(name)) header.set(name, value);
    });
    return next({ ...request, header });
  };
}

/** Ends a wait when the call is cancelled or reaches its deadline. */
function unlessAborted<Value>(value: Value | Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    Promise.resolve(value).then(resolve, reject);
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}

/** A server that renews a connection refuses the calls on their way, and has not run them. */
const resendIfRefused: Interceptor = (next) => async (request) => {
  try {
    return await next(request);
  } catch (error) {
    const { rawMessage, metadata } = ConnectError.from(error);
    // With a status, the words are the server's own, and it may have run the call.
    const isRefused = rawMessage.includes("REFUSED_STREAM") && !metadata.has("grpc-status");
    if (isRefused && !request.stream) return next(request);
    throw error;
  }
};
