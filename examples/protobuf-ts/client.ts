import { credentials } from "@grpc/grpc-js";
import { GrpcTransport } from "@protobuf-ts/grpc-transport";
import { RoutingInterceptor } from "./gen/routing.js";
import { ShopClient } from "./gen/shop/v1/shop.client.js";

export function shopClient(
  address: string,
  channelCredentials = credentials.createInsecure(),
): ShopClient {
  const transport = new GrpcTransport({
    host: address,
    channelCredentials,
    interceptors: [RoutingInterceptor],
  });
  return new ShopClient(transport);
}
