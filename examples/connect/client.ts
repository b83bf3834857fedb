import { type Client, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { Shop } from "./gen/shop/v1/shop_pb.js";
import { ShopRoutingInterceptor } from "./gen/shop/v1/shop-Shop_routing.js";

export function shopClient(address: string): Client<typeof Shop> {
  const transport = createGrpcTransport({
    baseUrl: `http://${address}`,
    interceptors: [ShopRoutingInterceptor],
  });
  return createClient(Shop, transport);
}
