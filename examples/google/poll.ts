import type { DescMessage } from "@bufbuild/protobuf";
import { anyUnpack } from "@bufbuild/protobuf/wkt";
import { createClients } from "./client.js";
import type { Operation } from "./gen/google/longrunning/operations_pb.js";

const { operations } = createClients();

export async function responseOf<Schema extends DescMessage>(operation: Operation, schema: Schema) {
  while (!operation.done) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    operation = await operations.getOperation({ name: operation.name });
  }
  const { result } = operation;
  if (result.case === "error") throw new Error(result.value.message);
  return result.value && anyUnpack(result.value, schema);
}
