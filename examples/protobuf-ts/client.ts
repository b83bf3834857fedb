import { credentials } from "@grpc/grpc-js";
import { GrpcTransport } from "@protobuf-ts/grpc-transport";
import { ShopClient } from "./gen/shop/v1/shop.client.js";
import { ShopRoutingInterceptor } from "./gen/shop/v1/shop-Shop_routing.js";

export function shopClient(address: string): ShopClient {
  const transport = new GrpcTransport({
    host: address,
    channelCredentials: credentials.createInsecure(),
    interceptors: [ShopRoutingInterceptor],
  });
  return new ShopClient(transport);
}
