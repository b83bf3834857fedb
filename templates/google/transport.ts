import type { Interceptor, Transport } from "@connectrpc/connect";
import { createGrpcTransport, type GrpcTransportOptions } from "@connectrpc/connect-node";
import {
  type Auth,
  type Endpoint,
  endpointOf,
  type GoogleOptions,
  type GoogleService,
  notGenerated,
  scopesToAsk,
} from "./endpoint.js";
import { notingRefusals, resendIfRefused } from "./resend.js";
import { googleSessions } from "./sessions.js";
import { correctTimeout, unlessAborted } from "./timeout.js";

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
  const endpoint = endpointOf(api, { baseUrl, auth });
  const addHeaders = googleHeaders(authByService(services, api, endpoint), endpoint.audience);
  const sessions = others.sessionManager ?? googleSessions(endpoint.baseUrl, others);
  return createGrpcTransport({
    ...others,
    baseUrl: endpoint.baseUrl,
    interceptors: [...interceptors, routingInterceptor, addHeaders, resendIfRefused],
    sessionManager: notingRefusals(sessions),
  });
}

/**
 * Each service on the host of `api` gets its own scopes, and services with the same scopes share a
 * token. A mixin names another host, and gets the scopes of `api`.
 */
function authByService(
  services: GoogleService[],
  api: GoogleService,
  endpoint: Endpoint,
): (name: string) => Auth | undefined {
  const byScopes = new Map<string, Auth | undefined>();
  const authOf = (service: GoogleService): Auth | undefined => {
    const scopes = [...scopesToAsk(service)].sort().join(" ");
    const auth = byScopes.get(scopes) ?? endpoint.authFor(service) ?? endpoint.emulatorAuth;
    byScopes.set(scopes, auth);
    return auth;
  };
  const ofApi = authOf(api);
  const onHost = services.filter((service) => service.host === api.host);
  const byName = new Map(onHost.map((service) => [service.name, authOf(service)]));
  return (name) => byName.get(name) ?? ofApi;
}

function googleHeaders(authFor: (name: string) => Auth | undefined, audience: string): Interceptor {
  return (next) => async (request) => {
    // A copy, so that a retry does not take the old token for a header of the caller's.
    const header = new Headers(request.header);
    // Google is reported to refuse application/grpc+proto, and Connect 2.4.1 has no option for it.
    header.set("content-type", "application/grpc");
    correctTimeout(header);
    // Tokens expire, so this asks on every call. The library renews a token only when it must.
    const ofAuth = authFor(request.service.typeName)?.getRequestHeaders(audience);
    new Headers(await unlessAborted(ofAuth, request.signal)).forEach((value, name) => {
      if (!header.has(name)) header.set(name, value);
    });
    return next({ ...request, header });
  };
}
