import { GoogleAuth } from "google-auth-library";
import { emulatorOf } from "./emulators.js";
import { hostInUniverse } from "./environment.js";

/** What a service's proto declares. A few old APIs name no host, and some name no scopes. */
export interface GoogleService {
  name: string;
  host: string;
  scopes: string[];
}

export type AuthHeaders = Headers | Record<string, string>;

/** Credentials, such as any client of google-auth-library. */
export interface Auth {
  getRequestHeaders(url: string): AuthHeaders | Promise<AuthHeaders>;
}

export interface GoogleOptions {
  /** The default is the service's own host, or an emulator that the environment names. */
  baseUrl?: string | undefined;
  /** The default is Application Default Credentials, or none for an `http://` URL. */
  auth?: Auth | undefined;
}

export interface Endpoint {
  baseUrl: string;
  isSecure: boolean;
  /** The URL for which a service-account key without scopes signs a token. */
  audience: string;
  /** The credentials for a service that is called here, if it needs any. */
  authFor(service: GoogleService): Auth | undefined;
  /** What an emulator takes in their place. grpc-js has no use for it, since it lets no call's own win. */
  emulatorAuth: Auth | undefined;
}

export function notGenerated(name: string): Error {
  return new Error(
    `${name} is not among the generated services. Check its full name, and add its proto to the input of protoc-gen-routing.`,
  );
}

export function endpointOf(api: GoogleService, options: GoogleOptions): Endpoint {
  const emulator = options.baseUrl === undefined ? emulatorOf(api.host) : undefined;
  const chosenUrl = options.baseUrl ?? emulator?.url;
  const host = chosenUrl === undefined ? hostInUniverse(api.host) : api.host;
  const baseUrl = chosenUrl ?? (host && `https://${host}`);
  if (!/^https?:\/\//i.test(baseUrl)) {
    throw new Error(
      `Pass baseUrl for ${api.name} with a scheme, as in "https://HOST" or, for an emulator, "http://localhost:8085".`,
    );
  }
  const isSecure = /^https/i.test(baseUrl);
  return {
    baseUrl,
    isSecure,
    audience: `https://${host || new URL(baseUrl).host}/`,
    authFor(service) {
      // A program's credentials are meant for Google, and not for an address that it never saw.
      if (emulator !== undefined) return undefined;
      // Without TLS, a token that nobody asked for would go out in clear text.
      if (options.auth !== undefined || !isSecure) return options.auth;
      const auth = new GoogleAuth({ scopes: scopesToAsk(service) });
      return options.baseUrl === undefined ? inUniverseOf(host, auth) : auth;
    },
    emulatorAuth: emulator && { getRequestHeaders: () => emulator.headers },
  };
}

/**
 * The token of a separate cloud, such as a sovereign one, must not go to a host outside it.
 * Credentials that do not tell their domain give `googleapis.com`.
 */
function inUniverseOf(host: string, auth: GoogleAuth): Auth {
  return {
    async getRequestHeaders(url) {
      const universe = await auth.getUniverseDomain();
      if (universe === "googleapis.com" || host.replace(/:\d+$/, "").endsWith(`.${universe}`)) {
        return auth.getRequestHeaders(url);
      }
      throw new Error(
        `The default credentials are for the universe domain ${universe}, and not for ${host}. Set GOOGLE_CLOUD_UNIVERSE_DOMAIN to that domain, or pass the service's host in it as baseUrl.`,
      );
    },
  };
}

export function scopesToAsk({ scopes }: GoogleService): string[] {
  return scopes.length > 0 ? scopes : ["https://www.googleapis.com/auth/cloud-platform"];
}
