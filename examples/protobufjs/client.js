import { existsSync } from "node:fs";
import { Client, credentials } from "@grpc/grpc-js";
import protobuf from "protobufjs";
import { RoutingInterceptor } from "./gen/routing.js";

export function shopClient(address, channelCredentials = credentials.createInsecure()) {
  const root = new protobuf.Root();
  // Google's protos import descriptor.proto, which comes with protobufjs.
  const folders = ["proto", "third_party", "node_modules/protobufjs"];
  root.resolvePath = (_, file) => folders.map((folder) => `${folder}/${file}`).find(existsSync);
  const Shop = root.loadSync("shop/v1/shop.proto").lookupService("shop.v1.Shop");
  const client = new Client(address, channelCredentials, {
    interceptors: [RoutingInterceptor],
    "grpc.max_receive_message_length": -1,
  });
  return Shop.create((method, data, done) => {
    client.makeUnaryRequest(`/shop.v1.Shop/${method.name}`, Buffer.from, Buffer.from, data, done);
  });
}
