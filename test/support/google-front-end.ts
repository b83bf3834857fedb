import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import { createSecureServer } from "node:http2";
import { join } from "node:path";
import { status } from "@grpc/grpc-js";
import { cert, key } from "./certificate.js";
import { listen } from "./loopback.js";
import { emptyFolder, writeFiles } from "./workspace.js";

/** A service account that exists nowhere. */
export function madeUpKey() {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return { email: "made-up@example.com", key: privateKey.export({ type: "pkcs8", format: "pem" }) };
}

/** What a self-signed token says. Any other says nothing. */
export function claimsOf(authorization = "") {
  const [, claims] = authorization.split(".");
  return claims ? JSON.parse(Buffer.from(claims, "base64url")) : {};
}

/** An OAuth 2.0 token endpoint. `tokens` has the time at which each token expires. */
async function startTokenEndpoint(seconds) {
  const tokens = new Map();
  const server = createServer((_, response) => {
    const token = `token-${tokens.size + 1}`;
    tokens.set(token, Date.now() + seconds * 1000);
    response.setHeader("content-type", "application/json");
    response.end(
      JSON.stringify({ access_token: token, expires_in: seconds, token_type: "Bearer" }),
    );
  });
  return { tokens, tokenUrl: `http://127.0.0.1:${await listen(server)}/token` };
}

/**
 * A stand-in that refuses what Google's front end is known to refuse, and answers any other call
 * with an empty message. `routes` has the routing header that each RPC needs, by the RPC's name.
 */
export async function startFrontEnd(routes, { tokenSeconds = 3600 } = {}) {
  const { tokens, tokenUrl } = await startTokenEndpoint(tokenSeconds);
  const accepted = [];
  const refusalOf = (headers) => {
    if (headers["content-type"] !== "application/grpc") return { ":status": 404 };
    const refusal = (code, message) => ({
      "content-type": "application/grpc",
      "grpc-status": code,
      "grpc-message": message,
    });
    const { aud, exp } = claimsOf(headers.authorization);
    const isSelfSigned = aud === "https://localhost/";
    const expiry = isSelfSigned
      ? exp * 1000
      : tokens.get(headers.authorization?.replace(/^Bearer /, ""));
    if (!(expiry > Date.now())) return refusal(status.UNAUTHENTICATED, "no valid token");
    const needed = routes[headers[":path"].split("/").at(-1)];
    const isRouted = needed !== undefined && headers["x-goog-request-params"] === needed;
    return isRouted ? undefined : refusal(status.INVALID_ARGUMENT, "wrong routing header");
  };
  const server = createSecureServer({ key, cert }).on("stream", (stream, headers) => {
    stream.on("error", () => {}).resume();
    const refusal = refusalOf(headers);
    if (refusal) return stream.respond(refusal, { endStream: true });
    stream.on("end", () => {
      accepted.push(headers);
      stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
      stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
      stream.end(Buffer.alloc(5));
    });
  });
  const address = `localhost:${await listen(server)}`;
  const certificate = join(emptyFolder({ cert }), "cert");

  return {
    address,
    cert,
    tokens,
    accepted,
    acceptedRpcs: () => accepted.map((headers) => headers[":path"].split("/").at(-1)),
    /** Makes a program trust the certificate. */
    env: { NODE_EXTRA_CA_CERTS: certificate },
    /** Writes `loopback.js`, whose `baseUrl` and `auth` keep a program away from real credentials. */
    introduceTo: (dir) =>
      writeFiles(dir, {
        "loopback.js": `
          import { OAuth2Client } from "google-auth-library";
          export const baseUrl = "https://${address}";
          export const auth = new OAuth2Client({
            endpoints: { oauth2TokenUrl: "${tokenUrl}" },
            quotaProjectId: "billed",
            eagerRefreshThresholdMillis: 1000,
          });
          auth.setCredentials({ refresh_token: "made-up" });`,
      }),
  };
}

/** What a TypeScript program needs to import the file that `introduceTo` writes. */
export const loopbackTypes = {
  "loopback.d.ts":
    'export const baseUrl: string, auth: import("google-auth-library").OAuth2Client;',
};

/** A program of the manual, with the one change that a test must make. */
export function onLoopback(program) {
  if (!program.includes("createClients()")) throw new Error(`no createClients() in ${program}`);
  return program.replace("createClients()", 'createClients(await import("./loopback.js"))');
}
