import { CallCredentials, ChannelCredentials, type ChannelOptions, Metadata } from "@grpc/grpc-js";
import {
  type Auth,
  endpointOf,
  type GoogleOptions,
  type GoogleService,
  notGenerated,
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
  options: GoogleOptions = {},
): GoogleChannel {
  const service = services.find((other) => other.name === name);
  if (service === undefined) throw notGenerated(name);
  const endpoint = endpointOf(service, options);
  const auth = endpoint.authFor(service);
  if (auth !== undefined && !endpoint.isSecure) {
    throw new Error(
      `grpc-js sends credentials only over TLS. Leave out auth for ${endpoint.baseUrl}.`,
    );
  }
  const { hostname, port } = new URL(endpoint.baseUrl);
  return {
    address: `${hostname}:${port || (endpoint.isSecure ? 443 : 80)}`,
    credentials: auth
      ? tlsWith(auth, endpoint.audience)
      : withKeepAlive(ChannelCredentials.createInsecure()),
    options: {
      "grpc.max_receive_message_length": -1,
      "grpc.max_send_message_length": -1,
      // Where there is no TCP keepalive, a NAT may drop an idle connection soon after this.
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
  return withKeepAlive(ChannelCredentials.createSsl()).compose(
    onEveryCall as unknown as Composable,
  );
}

/**
 * Has the kernel probe a quiet connection, so that a call on a dead one fails. gRPC's own pings would
 * end healthy streams: https://github.com/grpc/grpc-node/issues/3068
 *
 * grpc-js has no option for this, and shows its socket only to the credentials, from 1.13 on.
 */
function withKeepAlive(credentials: ChannelCredentials): ChannelCredentials {
  type Socket = { setKeepAlive(isOn: boolean, idleMs: number): unknown };
  type Connector = { connect(socket: Socket): unknown };
  type Internals = { _createSecureConnector?(...args: unknown[]): Connector };
  const create = (credentials as unknown as Internals)._createSecureConnector?.bind(credentials);
  if (create === undefined) return credentials;
  return Object.assign(credentials, {
    _createSecureConnector(...args: unknown[]): Connector {
      const connector = create(...args);
      const connect = connector.connect.bind(connector);
      connector.connect = (socket) => {
        socket.setKeepAlive(true, 60_000);
        return connect(socket);
      };
      return connector;
    },
  });
}
