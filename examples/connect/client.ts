import { type Client, createClient, type Interceptor } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { RoutingInterceptor } from "./gen/routing.js";
import { Shop } from "./gen/shop/v1/shop_pb.js";

// Google is reported to refuse Connect's own type, application/grpc+proto.
const bareContentType: Interceptor = (next) => (request) => {
  request.header.set("content-type", "application/grpc");
  return next(request);
};

export function shopClient(address: string): Client<typeof Shop> {
  const transport = createGrpcTransport({
    baseUrl: `http://${address}`,
    interceptors: [RoutingInterceptor, bareContentType],
  });
  return createClient(Shop, transport);
}
