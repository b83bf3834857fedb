import { createClient } from "@connectrpc/connect";
import { Locations } from "./gen/google/cloud/location/locations_pb.js";
import { IAMPolicy } from "./gen/google/iam/v1/iam_policy_pb.js";
import { Operations } from "./gen/google/longrunning/operations_pb.js";
import { Storage } from "./gen/google/storage/v2/storage_pb.js";
import { createGoogleTransport, type GoogleTransportOptions } from "./gen/routing_google.js";

function createClients(options: GoogleTransportOptions = {}) {
  const transport = createGoogleTransport(Storage, options);
  return {
    storage: createClient(Storage, transport),
    locations: createClient(Locations, transport),
    iAMPolicy: createClient(IAMPolicy, transport),
    operations: createClient(Operations, transport),
  };
}

export { createClients, createGoogleTransport };
