import { getOption } from "@bufbuild/protobuf";
import { ConnectError, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { GoogleAuth } from "google-auth-library";
import { default_host, oauth_scopes } from "./gen/google/api/client_pb.js";
import { Locations } from "./gen/google/cloud/location/locations_pb.js";
import { IAMPolicy } from "./gen/google/iam/v1/iam_policy_pb.js";
import { Operations } from "./gen/google/longrunning/operations_pb.js";
import { RoutingInterceptor } from "./gen/routing.js";

export function createClients(options = {}) {
  const transport = createGoogleTransport(Operations, options);
  return {
    operations: createClient(Operations, transport),
    locations: createClient(Locations, transport),
    iAMPolicy: createClient(IAMPolicy, transport),
  };
}

/** A connection to the host of a Google service. Options other than `auth` are Connect's. */
export function createGoogleTransport(service, options = {}) {
  const host = getOption(service, default_host);
  const { baseUrl = host && `https://${host}`, auth, interceptors = [], ...others } = options;
  if (!/^https?:\/\//i.test(baseUrl)) {
    throw new Error(
      `Pass baseUrl for ${service.typeName} with a scheme, as in "https://HOST" or, for an emulator, "http://localhost:8085".`,
    );
  }
  // Without TLS, a token that nobody asked for would go out in clear text.
  const usesDefaultAuth = auth === undefined && /^https/i.test(baseUrl);
  const authFor = usesDefaultAuth ? defaultAuthFor(service) : () => auth;
  // A service-account key without scopes signs a token for this URL.
  const audience = `https://${host || new URL(baseUrl).host}/`;

  const addGoogleHeaders = (next) => async (request) => {
    // Google is reported to refuse Connect's own type, application/grpc+proto.
    request.header.set("content-type", "application/grpc");
    // Tokens expire, so this asks on every call. The library renews a token only when it must.
    const headers = authFor(request.service)?.getRequestHeaders(audience);
    new Headers(await unlessAborted(headers, request.signal)).forEach((value, name) => {
      request.header.set(name, value);
    });
    return next(request);
  };

  return createGrpcTransport({
    ...others,
    baseUrl,
    interceptors: [...interceptors, RoutingInterceptor, addGoogleHeaders, resendIfRefused],
    // Without pings, a stream on a connection that has dropped in silence would wait for ever.
    pingIntervalMs: others.pingIntervalMs ?? 5 * 60000,
    // With its default of 10 MB, Node.js fails all other calls while large ones are under way.
    nodeOptions: { maxSessionMemory: Number.MAX_SAFE_INTEGER, ...others.nodeOptions },
  });
}

/** Application Default Credentials for each service on the host of `api`, with its own scopes. */
function defaultAuthFor(api) {
  const withScopesOf = (service) => {
    const scopes = getOption(service, oauth_scopes).match(/[^\s,]+/g);
    return new GoogleAuth({ scopes: scopes ?? "https://www.googleapis.com/auth/cloud-platform" });
  };
  const ofApi = withScopesOf(api);
  const known = new Map([[api, ofApi]]);
  return (service) => {
    // A mixin such as Operations names another host, and needs the scopes of the API.
    if (!known.has(service) && getOption(service, default_host) === getOption(api, default_host)) {
      known.set(service, withScopesOf(service));
    }
    return known.get(service) ?? ofApi;
  };
}

/** Ends a wait when the call is cancelled or reaches its deadline. */
function unlessAborted(value, signal) {
  return new Promise((resolve, reject) => {
    Promise.resolve(value).then(resolve, reject);
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}

/** A server that renews a connection refuses the calls on their way, and has not run them. */
const resendIfRefused = (next) => async (request) => {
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
