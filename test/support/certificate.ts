import { ServerCredentials } from "@grpc/grpc-js";
import { generate } from "selfsigned";

const pems = await generate([{ name: "commonName", value: "localhost" }], {
  keyType: "ec",
  algorithm: "sha256",
  extensions: [{ name: "subjectAltName", altNames: [{ type: 2, value: "localhost" }] }],
});

// A self-signed certificate for the TLS servers that tests and benchmarks run on localhost.
export const key: string = pems.private;
export const cert: string = pems.cert;

export function serverTls(): ServerCredentials {
  const keys = [{ private_key: Buffer.from(key), cert_chain: Buffer.from(cert) }];
  return ServerCredentials.createSsl(null, keys);
}
