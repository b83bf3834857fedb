import { createClient } from "@connectrpc/connect";
import { Locations } from "./gen/google/cloud/location/locations_pb.js";
import { IAMPolicy } from "./gen/google/iam/v1/iam_policy_pb.js";
import { Operations } from "./gen/google/longrunning/operations_pb.js";
import { createGoogleTransport } from "./gen/routing_google.js";

function createClients(options = {}) {
  const transport = createGoogleTransport(Operations, options);
  return {
    operations: createClient(Operations, transport),
    locations: createClient(Locations, transport),
    iAMPolicy: createClient(IAMPolicy, transport),
  };
}

export { createClients, createGoogleTransport };
