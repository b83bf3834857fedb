import type { ChannelCredentials } from "@grpc/grpc-js";
import type { DynamicModule } from "@nestjs/common";
import { ClientsModule, Transport } from "@nestjs/microservices";
import { RoutingInterceptor } from "./gen/routing.js";

export function shopModule(url: string, credentials?: ChannelCredentials): DynamicModule {
  const options = {
    url,
    credentials,
    package: "shop.v1",
    protoPath: "shop/v1/shop.proto",
    loader: { includeDirs: ["proto", "third_party"], keepCase: true },
    maxReceiveMessageLength: -1,
    channelOptions: { interceptors: [RoutingInterceptor] },
  };
  return ClientsModule.register([{ name: "SHOP", transport: Transport.GRPC, options }]);
}
