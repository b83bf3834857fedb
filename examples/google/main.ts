import { createClients } from "./client.js";

const { storage } = createClients();
const bucket = await storage.getBucket({ name: "projects/_/buckets/my-bucket" });
console.log(bucket.location);
