import { loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { RoutingInterceptor } from "./gen/routing.js";
import { googleChannel } from "./gen/routing_google.js";

// With these options, messages look as they do in Google's SDK.
const loader = { longs: String, enums: String, defaults: true, oneofs: true };
const protos = ["google/pubsub/v1/pubsub.proto"];
const definition = loadSync(protos, { ...loader, includeDirs: ["protos"] });
const { Publisher } = loadPackageDefinition(definition).google.pubsub.v1;
const { address, credentials, options } = googleChannel("google.pubsub.v1.Publisher");
const interceptors = [RoutingInterceptor];
const publisher = new Publisher(address, credentials, { ...options, interceptors });

publisher.getTopic({ topic: "projects/my-project/topics/my-topic" }, console.log);
