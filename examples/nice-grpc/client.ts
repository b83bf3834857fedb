import { createChannel, createClientFactory } from "nice-grpc";
import { type ShopClient, ShopDefinition } from "./gen/shop/v1/shop.js";
import { ShopRoutingInterceptor } from "./gen/shop/v1/shop-Shop_routing.js";

export function shopClient(address: string): ShopClient {
  return createClientFactory()
    .use(ShopRoutingInterceptor)
    .create(ShopDefinition, createChannel(address));
}
