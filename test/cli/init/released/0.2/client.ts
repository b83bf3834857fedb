import { createClient, type Interceptor } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { GoogleAuth } from "google-auth-library";
import { Locations } from "./gen/google/cloud/location/locations_pb.js";
import { IAMPolicy } from "./gen/google/iam/v1/iam_policy_pb.js";
import { Operations } from "./gen/google/longrunning/operations_pb.js";
import { RoutingInterceptor } from "./gen/routing.js";

type AuthHeaders = Headers | Record<string, string>;
type Auth = { getRequestHeaders(): AuthHeaders | Promise<AuthHeaders> };
type Options = { baseUrl?: string | undefined; auth?: Auth | undefined };

export function createClients({
  baseUrl,
  auth = new GoogleAuth({ scopes: "https://www.googleapis.com/auth/cloud-platform" }),
}: Options = {}) {
  const addGoogleHeaders: Interceptor = (next) => async (request) => {
    // Google answers Connect's own type, application/grpc+proto, with HTTP 404.
    request.header.set("content-type", "application/grpc");
    // Tokens expire, so this asks on every call. The library renews a token only when it must.
    new Headers(await auth.getRequestHeaders()).forEach((value, name) => {
      request.header.set(name, value);
    });
    return next(request);
  };
  const transport = createGrpcTransport({
    baseUrl: baseUrl ?? "https://longrunning.googleapis.com",
    interceptors: [RoutingInterceptor, addGoogleHeaders],
  });
  return {
    operations: createClient(Operations, transport),
    locations: createClient(Locations, transport),
    iAMPolicy: createClient(IAMPolicy, transport),
  };
}
