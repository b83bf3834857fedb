import { credentials, loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { ShopRoutingInterceptor } from "./gen/shop/v1/shop-Shop_routing.js";

export function shopClient(address) {
  const definition = loadSync("shop/v1/shop.proto", { includeDirs: ["proto"] });
  const { Shop } = loadPackageDefinition(definition).shop.v1;
  return new Shop(address, credentials.createInsecure(), {
    interceptors: [ShopRoutingInterceptor],
  });
}
