import { type Client, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { RoutingInterceptor } from "./gen/routing.js";
import { Shop } from "./gen/shop/v1/shop_pb.js";

export function shopClient(address: string): Client<typeof Shop> {
  const transport = createGrpcTransport({
    baseUrl: `http://${address}`,
    interceptors: [RoutingInterceptor],
  });
  return createClient(Shop, transport);
}
