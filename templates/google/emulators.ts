import { environmentVariable } from "./environment.js";

/** By host, the environment variable in which Google's SDKs look for the address of an emulator. */
export const EMULATOR_VARIABLES: ReadonlyMap<string, string> = new Map([
  ["bigtable.googleapis.com", "BIGTABLE_EMULATOR_HOST"],
  ["bigtableadmin.googleapis.com", "BIGTABLE_EMULATOR_HOST"],
  ["datastore.googleapis.com", "DATASTORE_EMULATOR_HOST"],
  ["firestore.googleapis.com", "FIRESTORE_EMULATOR_HOST"],
  ["pubsub.googleapis.com", "PUBSUB_EMULATOR_HOST"],
  ["spanner.googleapis.com", "SPANNER_EMULATOR_HOST"],
  ["storage.googleapis.com", "STORAGE_EMULATOR_HOST_GRPC"],
]);

export interface Emulator {
  url: string;
  /** What stands for credentials there. */
  headers: Record<string, string>;
}

/** The emulator that stands in for a host, if the environment names one. */
export function emulatorOf(host: string): Emulator | undefined {
  const variable = EMULATOR_VARIABLES.get(host.replace(/:443$/, ""));
  if (variable === undefined) return undefined;
  const address = environmentVariable(variable);
  if (address === undefined) {
    const ofHttp = variable.replace(/_GRPC$/, "");
    if (environmentVariable(ofHttp) === undefined) return undefined;
    throw new Error(
      `${ofHttp} names a port for HTTP. Set ${variable} to the emulator's port for gRPC.`,
    );
  }
  const url = urlOfAddress(address);
  if (url === undefined) {
    throw new Error(
      `${variable} must be an address such as "localhost:8085", and is "${address}".`,
    );
  }
  // Firestore's emulator refuses some RPCs to all but its owner, and Google's SDK sends this too.
  const isFirestore = variable === "FIRESTORE_EMULATOR_HOST";
  return { url, headers: isFirestore ? { authorization: "Bearer owner" } : {} };
}

/** Takes a host with an optional port. A URL alone would make something of `8085` or `dns:///a`. */
function urlOfAddress(address: string): string | undefined {
  const hostAndPort = address
    .replace(/^https?:\/\/|\/$/gi, "")
    // An IPv6 address may come without its brackets, as in `::1:8085`.
    .replace(/^([\da-f]*:[\da-f:]*):(\d+)$/i, "[$1]:$2");
  if (!/^(?!\d+$)([\w.-]+|\[.+\])(:\d+)?$/.test(hostAndPort)) return undefined;
  try {
    return new URL(`http://${hostAndPort}`).origin;
  } catch {
    return undefined;
  }
}
