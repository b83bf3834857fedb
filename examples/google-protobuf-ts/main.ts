import { GrpcTransport } from "@protobuf-ts/grpc-transport";
import { PublisherClient } from "./cjs/gen/google/pubsub/v1/pubsub.client.js";
import { RoutingInterceptor } from "./gen/routing.js";
import { googleChannel } from "./gen/routing_google.js";

const { address, credentials, options } = googleChannel("google.pubsub.v1.Publisher");
const transport = new GrpcTransport({
  host: address,
  channelCredentials: credentials,
  clientOptions: options,
  interceptors: [RoutingInterceptor],
});
const publisher = new PublisherClient(transport);

console.log(await publisher.getTopic({ topic: "projects/my-project/topics/my-topic" }).response);
