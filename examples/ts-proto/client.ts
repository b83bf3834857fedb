import { Client, credentials } from "@grpc/grpc-js";
import { RoutingInterceptor } from "./gen/routing.js";
import { type Shop, ShopClientImpl } from "./gen/shop/v1/shop.js";

export function shopClient(
  address: string,
  channelCredentials = credentials.createInsecure(),
): Shop {
  const client = new Client(address, channelCredentials, {
    interceptors: [RoutingInterceptor],
    "grpc.max_receive_message_length": -1,
  });
  const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes);
  const request = (service: string, method: string, data: Uint8Array): Promise<Uint8Array> =>
    new Promise((resolve, reject) => {
      client.makeUnaryRequest(
        `/${service}/${method}`,
        asBuffer,
        asBuffer,
        data,
        (error, response) => (response ? resolve(response) : reject(error)),
      );
    });
  return new ShopClientImpl({ request });
}
