import { credentials, loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { RoutingInterceptor } from "./gen/routing.js";

export function shopClient(address, channelCredentials = credentials.createInsecure()) {
  const definition = loadSync("shop/v1/shop.proto", { includeDirs: ["proto", "third_party"] });
  const { Shop } = loadPackageDefinition(definition).shop.v1;
  return new Shop(address, channelCredentials, {
    interceptors: [RoutingInterceptor],
    "grpc.max_receive_message_length": -1,
  });
}
