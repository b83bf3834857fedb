import { CallCredentials, ChannelCredentials, type ChannelOptions, Metadata } from "@grpc/grpc-js";
import {
  type Auth,
  defaultAuth,
  endpointOf,
  type GoogleOptions,
  type GoogleService,
  notGenerated,
  PING_INTERVAL_MS,
} from "./endpoint.js";

/** The three arguments that make a channel or a client of grpc-js. */
export interface GoogleChannel {
  address: string;
  credentials: ChannelCredentials;
  options: ChannelOptions;
}

export function channelTo(
  services: GoogleService[],
  name: string,
  { baseUrl, auth }: GoogleOptions = {},
): GoogleChannel {
  const service = services.find((other) => other.name === name);
  if (service === undefined) throw notGenerated(name);
  const endpoint = endpointOf(service, baseUrl);
  if (auth !== undefined && !endpoint.isSecure) {
    throw new Error(`grpc-js sends credentials only over TLS. Leave out auth for ${baseUrl}.`);
  }
  const { hostname, port } = new URL(endpoint.baseUrl);
  return {
    address: `${hostname}:${port || (endpoint.isSecure ? 443 : 80)}`,
    credentials: endpoint.isSecure
      ? tlsWith(auth ?? defaultAuth(service), endpoint.audience)
      : ChannelCredentials.createInsecure(),
    options: {
      "grpc.max_receive_message_length": -1,
      "grpc.max_send_message_length": -1,
      // Four times the default. grpc-js loses what is unread when a server closes a connection,
      // so a wider window would fail more slow readers.
      "grpc-node.flow_control_window": 256 * 1024,
      "grpc.keepalive_time_ms": PING_INTERVAL_MS,
      "grpc.keepalive_timeout_ms": 20_000,
      // An idle connection gets no pings, so it is closed before a NAT may have dropped it.
      "grpc.client_idle_timeout_ms": 4 * 60_000,
    },
  };
}

function tlsWith(auth: Auth, audience: string): ChannelCredentials {
  // Tokens expire, so this asks on every call. The library renews a token only when it must.
  const onEveryCall = CallCredentials.createFromMetadataGenerator(async (_, done) => {
    try {
      const metadata = new Metadata();
      new Headers(await auth.getRequestHeaders(audience)).forEach((value, name) => {
        metadata.set(name, value);
      });
      done(null, metadata);
    } catch (error) {
      // A new error, since grpc-js would take the HTTP status in `code` for a gRPC status.
      done(new Error(error instanceof Error ? error.message : String(error)));
    }
  });
  // nice-grpc may have another copy of grpc-js, whose class works alike but is another type.
  type Composable = Parameters<ChannelCredentials["compose"]>[0];
  return ChannelCredentials.createSsl().compose(onEveryCall as unknown as Composable);
}
