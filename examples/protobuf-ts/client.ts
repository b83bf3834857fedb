import { credentials } from "@grpc/grpc-js";
import { GrpcTransport } from "@protobuf-ts/grpc-transport";
import { ShopClient } from "./cjs/gen/shop/v1/shop.client.js";
import { RoutingInterceptor } from "./gen/routing.js";

export function shopClient(
  address: string,
  channelCredentials = credentials.createInsecure(),
): ShopClient {
  const transport = new GrpcTransport({
    host: address,
    channelCredentials,
    clientOptions: { "grpc.max_receive_message_length": -1 },
    interceptors: [RoutingInterceptor],
  });
  return new ShopClient(transport);
}
