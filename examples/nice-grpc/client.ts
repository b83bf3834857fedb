import { type ChannelCredentials, createChannel, createClientFactory } from "nice-grpc";
import { RoutingInterceptor } from "./gen/routing.js";
import { type ShopClient, ShopDefinition } from "./gen/shop/v1/shop.js";

export function shopClient(address: string, channelCredentials?: ChannelCredentials): ShopClient {
  const channel = createChannel(address, channelCredentials, {
    "grpc.max_receive_message_length": -1,
  });
  return createClientFactory().use(RoutingInterceptor).create(ShopDefinition, channel);
}
