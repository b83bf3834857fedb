import type { MessageInitShape } from "@bufbuild/protobuf";
import { createClients } from "./client.js";
import type { WriteObjectRequestSchema } from "./gen/google/storage/v2/storage_pb.js";

async function* requests(): AsyncIterable<MessageInitShape<typeof WriteObjectRequestSchema>> {
  const resource = { bucket: "projects/_/buckets/my-bucket", name: "hello.txt" };
  yield {
    firstMessage: { case: "writeObjectSpec", value: { resource } },
    data: { case: "checksummedData", value: { content: new TextEncoder().encode("Hello") } },
    finishWrite: true,
  };
}

await createClients().storage.writeObject(requests());
console.log("uploaded");
