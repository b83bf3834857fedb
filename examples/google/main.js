import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { Storage } from "./gen/google/storage/v2/storage_pb.js";
import { RoutingInterceptor } from "./gen/routing.js";

const authorize = (next) => (request) => {
  request.header.set("authorization", `Bearer ${process.env.ACCESS_TOKEN}`);
  return next(request);
};

export const transport = createGrpcTransport({
  baseUrl: process.env.ENDPOINT, // https: turns TLS on
  interceptors: [authorize, RoutingInterceptor],
});

async function* upload(bucket, name, text) {
  yield {
    firstMessage: { case: "writeObjectSpec", value: { resource: { bucket, name } } },
    data: { case: "checksummedData", value: { content: new TextEncoder().encode(text) } },
    finishWrite: true,
  };
}

const bucket = `projects/_/buckets/${process.env.BUCKET}`;
await createClient(Storage, transport).writeObject(upload(bucket, "hello.txt", "Hello"));
console.log("uploaded");
