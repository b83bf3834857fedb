import { type ChannelCredentials, credentials, Metadata } from "@grpc/grpc-js";
import { GoogleAuth } from "google-auth-library";

export function googleCredentials(
  auth: Pick<GoogleAuth, "getRequestHeaders"> = new GoogleAuth({
    scopes: "https://www.googleapis.com/auth/cloud-platform",
  }),
): ChannelCredentials {
  const onEveryCall = credentials.createFromMetadataGenerator(({ service_url }, done) => {
    const metadata = new Metadata();
    // A service-account key without scopes signs a token for this URL.
    auth.getRequestHeaders(new URL("/", service_url).href).then((headers) => {
      new Headers(headers).forEach((value, name) => {
        metadata.set(name, value);
      });
      done(null, metadata);
    }, done);
  });
  return credentials.combineChannelCredentials(credentials.createSsl(), onEveryCall);
}
