import { GoogleAuth } from "google-auth-library";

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
  /** The default is the service's own host. An emulator's begins with `http://`. */
  baseUrl?: string | undefined;
  /** The default is Application Default Credentials, or none for an `http://` URL. */
  auth?: Auth | undefined;
}

/** Without pings, a stream on a connection that has dropped in silence would wait for ever. */
export const PING_INTERVAL_MS = 5 * 60_000;

export function notGenerated(name: string): Error {
  return new Error(
    `${name} is not among the generated services. Check its full name, and add its proto to the input of protoc-gen-routing.`,
  );
}

export function endpointOf(
  { name, host }: GoogleService,
  baseUrl: string = host && `https://${host}`,
): { baseUrl: string; isSecure: boolean; audience: string } {
  if (!/^https?:\/\//i.test(baseUrl)) {
    throw new Error(
      `Pass baseUrl for ${name} with a scheme, as in "https://HOST" or, for an emulator, "http://localhost:8085".`,
    );
  }
  // A service-account key without scopes signs a token for this URL.
  const audience = `https://${host || new URL(baseUrl).host}/`;
  return { baseUrl, isSecure: /^https/i.test(baseUrl), audience };
}

export function defaultAuth(service: GoogleService): Auth {
  return new GoogleAuth({ scopes: scopesToAsk(service) });
}

export function scopesToAsk({ scopes }: GoogleService): string[] {
  return scopes.length > 0 ? scopes : ["https://www.googleapis.com/auth/cloud-platform"];
}
