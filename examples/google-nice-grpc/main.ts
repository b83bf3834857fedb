import { createChannel, createClientFactory } from "nice-grpc";
import { PublisherDefinition } from "./gen/google/pubsub/v1/pubsub.js";
import { RoutingInterceptor } from "./gen/routing.js";
import { googleChannel } from "./gen/routing_google.js";

const { address, credentials, options } = googleChannel(PublisherDefinition.fullName);
const channel = createChannel(address, credentials, options);
const factory = createClientFactory().use(RoutingInterceptor);
const publisher = factory.create(PublisherDefinition, channel);

console.log(await publisher.getTopic({ topic: "projects/my-project/topics/my-topic" }));
