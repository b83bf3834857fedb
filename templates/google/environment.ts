/** An empty variable counts as unset. */
export function environmentVariable(name: string): string | undefined {
  const { env } = (globalThis as unknown as { process: { env: Record<string, string> } }).process;
  return env[name]?.trim() || undefined;
}

/** A host of Google's, moved to the separate cloud that the environment names, if any. */
export function hostInUniverse(host: string): string {
  const ofGoogle = /\.googleapis\.com(?=:|$)/;
  const domain = environmentVariable("GOOGLE_CLOUD_UNIVERSE_DOMAIN");
  if (domain === undefined || !ofGoogle.test(host)) return host;
  if (!/^[\w-]+(\.[\w-]+)*$/.test(domain)) {
    throw new Error(
      `GOOGLE_CLOUD_UNIVERSE_DOMAIN must be a domain such as "googleapis.com", and is "${domain}".`,
    );
  }
  return host.replace(ofGoogle, `.${domain}`);
}
