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

/** The URL of the emulator that stands in for a host, if the environment names one. */
export function emulatorUrl(host: string): string | undefined {
  const { env } = (globalThis as unknown as { process: { env: Record<string, string> } }).process;
  const variable = EMULATOR_VARIABLES.get(host.replace(/:443$/, ""));
  if (variable === undefined) return undefined;
  const address = env[variable]?.trim();
  if (!address) {
    const ofHttp = variable.replace(/_GRPC$/, "");
    if (!env[ofHttp]?.trim()) return undefined;
    throw new Error(
      `${ofHttp} names a port for HTTP. Set ${variable} to the emulator's port for gRPC.`,
    );
  }
  const hostAndPort = address
    .replace(/^https?:\/\//i, "")
    // An IPv6 address may come without its brackets, as in `::1:8085`.
    .replace(/^([\da-f]*:[\da-f:]*):(\d+)$/i, "[$1]:$2");
  try {
    return new URL(`http://${hostAndPort}`).origin;
  } catch {
    throw new Error(
      `${variable} must be an address such as "localhost:8085", and is "${address}".`,
    );
  }
}
